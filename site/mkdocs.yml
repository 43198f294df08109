# Build with tools/build_site.py, which gathers the pages and adds their order.
site_name: wgpu-skybox
site_description: Skyboxes, cube maps and 360° panoramas in WebGPU and Python
strict: true

theme:
  name: material
  font: false  # or it loads Google's
  icon:
    logo: material/cube-outline
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme)"
      primary: blue grey
      toggle: {icon: material/brightness-auto, name: Switch to light mode}
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      toggle: {icon: material/weather-sunny, name: Switch to dark mode}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      toggle: {icon: material/weather-night, name: "Follow the system's mode"}

extra_css: [site.css]

markdown_extensions:
  - md_in_html
  - tables
  - toc:
      permalink: true
      # The same anchors as on GitHub, where these files are read too.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: mermaid
          class: mermaid
          format: !!python/name:pymdownx.superfences.fence_code_format

validation:
  absolute_links: warn
  anchors: warn
  unrecognized_links: warn
