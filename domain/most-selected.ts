/** Their ids travel in the address of the ZIP, and a request's head holds 16 KiB. */
export const MOST_SELECTED = 200;

/** In one call of `documents.updateMany`. */
export const MOST_CHANGED = 1000;
