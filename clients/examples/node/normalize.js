// Usage: node normalize.js THESAURUS TEXT [LANGUAGE]
// It needs only the .proto files. USEFOR_PROTO is the folder that holds usefor_proto/v1.
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const {
  USEFOR_SERVER = "localhost:50051",
  USEFOR_PROTO = fileURLToPath(new URL("../../../proto", import.meta.url)),
  USEFOR_TOKEN,
} = process.env;
const [thesaurus, text, language] = process.argv.slice(2);
if (text === undefined) {
  console.error("Usage: node normalize.js THESAURUS TEXT [LANGUAGE]");
  process.exit(2);
}

const definition = protoLoader.loadSync("usefor_proto/v1/thesaurus_service.proto", {
  includeDirs: [USEFOR_PROTO],
  keepCase: true,
  defaults: true,
  enums: String,
});
const { ThesaurusService } = grpc.loadPackageDefinition(definition).usefor.v1;
const client = new ThesaurusService(USEFOR_SERVER, grpc.credentials.createInsecure(), {
  "grpc.max_receive_message_length": -1, // The answer for a long document passes the usual 4 MiB.
});
const metadata = new grpc.Metadata();
if (USEFOR_TOKEN) metadata.set("authorization", `Bearer ${USEFOR_TOKEN}`);

client.normalize({ thesaurus, text, language }, metadata, (error, answer) => {
  client.close();
  if (error) {
    console.error(`${grpc.status[error.code]}: ${error.details}`);
    process.exitCode = 1;
    return;
  }
  console.log(answer.normalized_text);
  // Offsets count code points, and a JavaScript string counts UTF-16 units.
  const codePoints = [...text];
  for (const { start, end, candidates: [best] } of answer.mentions) {
    console.log([codePoints.slice(start, end).join(""), best.pref_label, best.uri].join("\t"));
  }
});
