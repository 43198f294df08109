// Glass with dispersion follows a ray for each part of the spectrum.

const BAND_COUNT = 6;
