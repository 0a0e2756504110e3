/** Bounds on input, far above real use, so that a runaway file is refused quickly. docs/limits.md lists them. */
export const LIMITS = {
  /** Bytes of one document, parameter file, manifest or settings file. */
  fileBytes: 64 * 1024 * 1024,
  /** Characters of one YAML file, which costs far more to read than JSON. */
  yamlLength: 16 * 1024 * 1024,
  /** Line ends, commas and opening brackets in one file. */
  marks: 5_000_000,
  /** Words, line ends, commas, colons, quotes and brackets in one YAML file. */
  yamlMarks: 2_000_000,
  /** Levels of arrays and objects in a value, and of calls in an expression. */
  nesting: 256,
  /** Values that YAML aliases may add to one file. */
  aliasedValues: 1_000_000,
  /** The size of a value that an expression makes: its characters, and 8 for each value in it. */
  valueSize: 64 * 1024 * 1024,
  /** Calls made, and values built, by one expression. */
  expressionSteps: 5_000_000,
  /** Instances from one `copy` loop. */
  copyCount: 100_000,
  /** Instances of one run, with all loops, groups and includes expanded. */
  instances: 200_000,
  /** Includes within includes. */
  includeDepth: 32,
  /** Bytes of a bundle or a package, which is held in memory. */
  archiveBytes: 1024 ** 3,
  /** Bytes of its files together, unpacked. */
  unpackedBytes: 4 * 1024 ** 3,
  /** Its files and folders. */
  archiveEntries: 60_000,
} as const;
