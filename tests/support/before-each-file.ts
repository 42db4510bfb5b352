import fc from "fast-check";

// Files share a process, and one file's seed must not become the next one's.
fc.resetConfigureGlobal();
