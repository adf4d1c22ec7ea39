// Names that exist only to say that they are not implemented, and are not in the declared types.

import { missing } from "./later.js";

/** @internal */
export const BaseExtension = missing("pl.BaseExtension");
/** @internal */
export const Catalog = missing("pl.Catalog");
/** @internal */
export const Categories = missing("pl.Categories");
/** @internal */
export const CompatLevel = missing("pl.CompatLevel");
/** @internal */
export const CredentialProvider = missing("pl.CredentialProvider");
/** @internal */
export const CredentialProviderAWS = missing("pl.CredentialProviderAWS");
/** @internal */
export const CredentialProviderAzure = missing("pl.CredentialProviderAzure");
/** @internal */
export const CredentialProviderGCP = missing("pl.CredentialProviderGCP");
/** @internal */
export const DataTypeExpr = missing("pl.DataTypeExpr");
/** @internal */
export const Engine = missing("pl.Engine");
/** @internal */
export const Extension = missing("pl.Extension");
/** @internal */
export const FileProviderArgs = missing("pl.FileProviderArgs");
/** @internal */
export const Float16 = missing("pl.Float16");
/** @internal */
export const GPUEngine = missing("pl.GPUEngine");
/** @internal */
export const InMemoryEngine = missing("pl.InMemoryEngine");
/** @internal */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const Map = missing("pl.Map");
/** @internal */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const Object = missing("pl.Object");
/** @internal */
export const ParquetDecryptionProperties = missing("pl.ParquetDecryptionProperties");
/** @internal */
export const ParquetEncryptionProperties = missing("pl.ParquetEncryptionProperties");
/** @internal */
export const PartitionBy = missing("pl.PartitionBy");
/** @internal */
export const QueryOptFlags = missing("pl.QueryOptFlags");
/** @internal */
export const RemoteEngine = missing("pl.RemoteEngine");
/** @internal */
export const SQLContext = missing("pl.SQLContext");
/** @internal */
export const ScanCastOptions = missing("pl.ScanCastOptions");
/** @internal */
export const StreamingEngine = missing("pl.StreamingEngine");
/** @internal */
export const StringCache = missing("pl.StringCache");
/** @internal */
export const UInt128 = missing("pl.UInt128");
/** @internal */
export const Unknown = missing("pl.Unknown");
/** @internal */
export const buildInfo = missing("pl.buildInfo");
/** @internal */
export const deleteIceberg = missing("pl.deleteIceberg");
/** @internal */
export const disableStringCache = missing("pl.disableStringCache");
/** @internal */
export const dtypeOf = missing("pl.dtypeOf");
/** @internal */
export const enableStringCache = missing("pl.enableStringCache");
/** @internal */
export const explainAll = missing("pl.explainAll");
/** @internal */
export const fromDataframe = missing("pl.fromDataframe");
/** @internal */
export const fromNumpy = missing("pl.fromNumpy");
/** @internal */
export const fromPandas = missing("pl.fromPandas");
/** @internal */
export const fromRepr = missing("pl.fromRepr");
/** @internal */
export const fromTorch = missing("pl.fromTorch");
/** @internal */
export const getExtensionType = missing("pl.getExtensionType");
/** @internal */
export const pipeWithDtype = missing("pl.pipeWithDtype");
/** @internal */
export const readClipboard = missing("pl.readClipboard");
/** @internal */
export const readDatabase = missing("pl.readDatabase");
/** @internal */
export const readDatabaseUri = missing("pl.readDatabaseUri");
/** @internal */
export const readDelta = missing("pl.readDelta");
/** @internal */
export const readExcel = missing("pl.readExcel");
/** @internal */
export const readLines = missing("pl.readLines");
/** @internal */
export const readOds = missing("pl.readOds");
/** @internal */
export const readParquetMetadata = missing("pl.readParquetMetadata");
/** @internal */
export const registerExtensionType = missing("pl.registerExtensionType");
/** @internal */
export const scanArrowCStream = missing("pl.scanArrowCStream");
/** @internal */
export const scanDatabase = missing("pl.scanDatabase");
/** @internal */
export const scanDelta = missing("pl.scanDelta");
/** @internal */
export const scanExternalReader = missing("pl.scanExternalReader");
/** @internal */
export const scanIceberg = missing("pl.scanIceberg");
/** @internal */
export const scanLance = missing("pl.scanLance");
/** @internal */
export const scanLines = missing("pl.scanLines");
/** @internal */
export const scanPyarrowDataset = missing("pl.scanPyarrowDataset");
/** @internal */
export const selfDtype = missing("pl.selfDtype");
/** @internal */
export const setRandomSeed = missing("pl.setRandomSeed");
/** @internal */
export const showVersions = missing("pl.showVersions");
/** @internal */
export const sql = missing("pl.sql");
/** @internal */
export const sqlExpr = missing("pl.sqlExpr");
/** @internal */
export const structWithFields = missing("pl.structWithFields");
/** @internal */
export const unregisterExtensionType = missing("pl.unregisterExtensionType");
/** @internal */
export const usingStringCache = missing("pl.usingStringCache");
