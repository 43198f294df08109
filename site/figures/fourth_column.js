// A matrix's fourth column is an arrow from the origin to where the origin goes. The whole grid
// and its letter F slide along it, and the other columns stay as they were.

import matrixColumns from "./matrix_columns.js";

export default (figure) => matrixColumns(figure, [1.5, -1]);
