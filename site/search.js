// The site's search. The theme's search box sends its index and each query to this worker, and
// shows the answers. The theme's own worker ranks "each" in a title above "EAC" in the text.
importScripts("minisearch.js");

const SETUP = 0, READY = 1, RESULT = 3; // the theme's types of message
// How much a match counts, by where it is. `page` is the page's title.
const WORD_BOOSTS = { title: 2.5, bold: 2.5, page: 0.5, prose: 1, code: 0.3 };
const PAIR_BOOSTS = { title_pairs: 2.5, page_pairs: 0.5, prose_pairs: 1 };
const WORD_FIELDS = Object.keys(WORD_BOOSTS), PAIR_FIELDS = Object.keys(PAIR_BOOSTS);
const PHRASE_WEIGHT = 0.25;
const TEASER_WORDS = 32, WORDS_BEFORE_MATCH = 6;
const NEAR_WEIGHTS = { prefix: 0.2, fuzzy: 0.1 };
const MIN_LETTERS_FOR_PREFIX = 3, MIN_LETTERS_FOR_TYPO = 5, TYPOS_PER_LETTER = 0.2;
const WORD = /[\p{L}\p{N}]+/gu;
const CODE_BLOCK = /<pre>.*?<\/pre>/gs;
const COMMON_WORDS = new Set(`a an and are as at be but by can do does each for from how i if in
  into is it its my of on or so that the their then there these this to was what when where which
  why will with you your s`.split(/\s+/));
// What others call the things that our pages name differently.
const OUR_WORDS = new Map(Object.entries({
  mipmap: "mip", gamma: "srgb", hdri: "hdr", equirectangular: "equirect", latlong: "equirect",
}));

// One spelling for a word's forms: "skies" and "sky", "colour" and "color", "mapping" and "map".
function stem(word) {
  const short = word
    .replace(/(?<=..)ies$/, "y")
    .replace(/(?<=x|ch|sh|ss)es$|(?<=..[^su])s$/, "")
    .replace(/(?<=...)our$/, "or")
    .replace(/(?<=...)is(?=e$|ed$|ing$|ation$)/, "iz")
    .replace(/(?<=...at)(e|ed|ing|ion)$/, "")
    .replace(/(?<=..)(p|t)\1(ed|ing)$/, "$1");
  return OUR_WORDS.get(short) ?? short;
}

const words = (text) => text.toLowerCase().match(WORD) ?? [];
const terms = (text) => words(text).filter((word) => !COMMON_WORDS.has(word)).map(stem);

// Neighbours, joined. So "cubemap" finds "cube map", "sky box" finds "skybox", and phrases count.
function pairs(text) {
  const all = words(text).filter((word) => !COMMON_WORDS.has(word));
  return all.slice(1).map((word, before) => stem(all[before] + word));
}

function plain(html) {
  const text = html.replace(/<\/(p|li|pre)>/g, " ").replace(/<[^>]*>/g, "");
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

let index, sections, pages;

function setup(docs) {
  const page_of = (doc) => doc.location.split("#")[0];
  pages = new Map(docs.map((doc) => [doc.location, doc])); // a page's first section has no #
  sections = docs.map((doc, id) => ({
    id,
    location: doc.location,
    page_location: page_of(doc),
    title: plain(doc.title),
    page: doc.location.includes("#") ? plain(pages.get(page_of(doc)).title) : "",
    bold: plain(doc.bold),
    prose: plain(doc.text.replace(CODE_BLOCK, " ")),
    code: plain(doc.text.match(CODE_BLOCK)?.join("") ?? ""),
  }));
  index = new MiniSearch({
    fields: [...WORD_FIELDS, ...PAIR_FIELDS],
    extractField: (section, field) => section[field.replace("_pairs", "")],
    tokenize: (text, field) => (PAIR_FIELDS.includes(field) ? pairs(text) : terms(text)),
    searchOptions: { boost: { ...WORD_BOOSTS, ...PAIR_BOOSTS }, tokenize: (term) => [term] },
  });
  index.addAll(sections);
}

// Each section's score, the query's terms that it has, and the words that matched them.
function find(query) {
  const found = new Map();
  const add = (results, covered, weight = 1) => {
    weight *= Math.log1p(sections.length / results.length); // a rare word says most about the query
    for (const { id, score, terms: matched } of results) {
      if (!found.has(id)) found.set(id, { id, score: 0, has: new Set(), matched: new Set() });
      const hit = found.get(id);
      hit.score += weight * Math.log1p(score); // a good match of one term must not drown the others
      for (const term of covered) hit.has.add(term);
      for (const term of matched) hit.matched.add(term);
    }
  };
  const wanted = terms(query);
  for (const term of wanted) {
    const is_known = index.search(term).length > 0;
    // Longer words match too, as the reader may still be typing. They count for less.
    const prefix = term.length >= MIN_LETTERS_FOR_PREFIX || !is_known;
    const fuzzy = !is_known && term.length >= MIN_LETTERS_FOR_TYPO && TYPOS_PER_LETTER;
    const as_word = { queries: [term], fields: WORD_FIELDS, prefix, fuzzy, weights: NEAR_WEIGHTS };
    add(index.search({ queries: [as_word, { queries: [term], fields: PAIR_FIELDS }] }), [term]);
  }
  for (const [first, pair] of pairs(query).entries()) {
    const count = (fields) => index.search(pair, { fields }).length;
    const is_usually_one_word = count(WORD_FIELDS) > count(PAIR_FIELDS); // it stands for both
    add(index.search(pair), wanted.slice(first, first + 2), is_usually_one_word ? 2 : PHRASE_WEIGHT);
  }
  // A section with every term comes before any that lacks one.
  return [...found.values()].sort((a, b) => b.has.size - a.has.size || b.score - a.score);
}

// The text's words and the gaps between them, in turn, each with the term that it matches, if any.
function pieces(text, matched) {
  const parts = text.split(/([\p{L}\p{N}]+)/u).map((part) => ({ text: part }));
  for (let at = 1; at < parts.length; at += 2) {
    const word = parts[at].text.toLowerCase(), next = parts[at + 2];
    const second = next?.text.toLowerCase();
    const pair = second && !COMMON_WORDS.has(second) && stem(word + second);
    if (matched.has(pair)) parts[at].term = next.term = pair;
    if (matched.has(stem(word)) && !COMMON_WORDS.has(word)) parts[at].term = stem(word);
  }
  return parts;
}

function marked(parts) {
  return parts.map(({ text, term }) => {
    const html = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return term ? `<mark>${html}</mark>` : html;
  }).join("");
}

// The few words of a text that match the most different terms.
function best_passage(text, matched) {
  const parts = pieces(text, matched);
  const passage = (start) => parts.slice(start, start + 2 * TEASER_WORDS);
  let best = { start: 0, count: 0 };
  for (const [at, { term }] of parts.entries()) {
    if (!term) continue;
    const start = Math.max(0, at - 2 * WORDS_BEFORE_MATCH);
    const count = new Set(passage(start).map((part) => part.term).filter(Boolean)).size;
    if (count > best.count) best = { start, count };
  }
  const before = best.start > 1 ? "… " : "";
  const after = best.start + 2 * TEASER_WORDS < parts.length ? " …" : "";
  return { count: best.count, html: before + marked(passage(best.start)) + after };
}

// Prose, unless only the code matches. Then one line of that.
function teaser({ prose, code }, matched) {
  const from_prose = best_passage(prose, matched);
  if (from_prose.count) return `<p>${from_prose.html}</p>`;
  const lines = code.split("\n").map((line) => best_passage(line.trim(), matched));
  const line = lines.reduce((best, each) => (each.count > best.count ? each : best));
  return line.count ? `<p><code>${line.html}</code></p>` : `<p>${from_prose.html}</p>`;
}

// The theme wants a list for each page: its sections, best first, and the page itself.
function search(query) {
  const groups = new Map();
  const typed = words(query).filter((word) => !COMMON_WORDS.has(word));
  const hits = find(query);
  for (const [rank, { id, has, matched }] of hits.entries()) {
    const section = sections[id];
    if (!groups.has(section.page_location)) groups.set(section.page_location, []);
    groups.get(section.page_location).push({
      location: section.location,
      title: marked(pieces(section.title, matched)),
      text: teaser(section, matched),
      score: hits.length - rank,
      terms: Object.fromEntries(typed.map((word) => [word, has.has(stem(word))])),
    });
  }
  for (const [location, items] of groups) {
    if (items.some((item) => item.location === location)) continue;
    items.push({ location, title: pages.get(location).title, text: "", score: 0, terms: {} });
  }
  return [...groups.values()];
}

onmessage = ({ data: { type, data } }) => {
  if (type === SETUP) setup(data.docs);
  postMessage(type === SETUP ? { type: READY } : { type: RESULT, data: { items: search(data) } });
};
