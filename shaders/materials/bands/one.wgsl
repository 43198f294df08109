// Glass that bends all colours alike. It is much faster to know that when compiling.

const BAND_COUNT = 1;
