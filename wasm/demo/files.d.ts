declare module "*.cbor" {
  const url: string;
  export default url;
}
