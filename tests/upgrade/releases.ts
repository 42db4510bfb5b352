/** Every release, with the full name of its commit. Today's code must take over a site from each. */
export const RELEASES = [
  // One line a release, oldest first.
  { version: "0.1.0", commit: "13670c658d9a4d943150a6195b9c79faaaa7aec0" },
];
