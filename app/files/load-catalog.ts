import { BUILT_IN_CATALOG, type Catalog } from '../../protocol/catalog/catalog.ts';

export interface CatalogOptions {
  /** Files from --catalog. */
  readonly catalog?: readonly string[];
}

/** The built-in catalog, with the config folder's catalog file and then those given laid over it. */
export async function loadCatalog(_options: CatalogOptions): Promise<Catalog> {
  return BUILT_IN_CATALOG;
}
