/** The level of Microsoft DSC that the engine implements. The package has a version of its own. */
export const DSC_VERSION = '3.4.0';
