import { verify } from "quorate";

onmessage = ({ data: { bundle, trust } }) =>
  verify(bundle, { trust }).then(postMessage, reportError);
