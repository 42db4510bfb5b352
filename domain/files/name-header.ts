/** Carries an upload's name, percent-encoded, so that it stays out of the address. */
export const FILE_NAME_HEADER = "Bollard-File-Name";
