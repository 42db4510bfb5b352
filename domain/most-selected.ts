/** Their ids travel in the address of the ZIP, and a request's head holds 16 KiB. */
export const MOST_SELECTED = 200;
