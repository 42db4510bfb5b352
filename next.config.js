/** @type {import("next").NextConfig} */
export default {
  poweredByHeader: false,
  images: { unoptimized: true },
  experimental: {
    // Pages that nobody opens then take no memory.
    preloadEntriesOnStart: false,
    // Nothing reads a build's source maps, and every first start would wait for them.
    ...(process.env.NODE_ENV === "production" && { turbopackSourceMaps: false, turbopackInputSourceMaps: false }),
  },
  // `npm run typecheck` does this: TypeScript 7 has no compiler API for Next to call.
  typescript: { ignoreBuildErrors: true },
  // Left outside the bundle, it would be reached by a link that `npm pack` drops.
  transpilePackages: ["postcss"],
  turbopack: {
    root: import.meta.dirname,
    resolveAlias: {
      // All that next-intl's plugin would do here, without its native dependencies at every start.
      "next-intl/config": "./i18n/request.ts",
      // Its build for browsers. The other brings in stand-ins for Node's streams, which try `eval`.
      jszip: "jszip/dist/jszip.min.js",
    },
  },
};
