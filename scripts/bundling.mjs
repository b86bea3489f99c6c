// The options of esbuild that every bundle shares.
const COMMON = { bundle: true, format: "esm", target: "es2023", metafile: true, logLevel: "warning" };

export const FOR_NODE = {
  ...COMMON,
  platform: "node",
  mainFields: ["module", "main"],
  // linkedom would use this native package if the user had it, and needs none here.
  external: ["canvas"],
};

// The licences of what goes in are in THIRD-PARTY-NOTICES.txt.
export const FOR_BROWSERS = { ...COMMON, platform: "browser", minify: true, legalComments: "none" };
