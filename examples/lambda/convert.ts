// Converts each CSV file that is uploaded to Parquet, in the bucket that OUTPUT_BUCKET names.
import { convert } from "flintframe";

interface UploadEvent {
  Records: { s3: { bucket: { name: string }; object: { key: string } } }[];
}

export async function handler(event: UploadEvent): Promise<{ output: string; rows: number }[]> {
  const results = [];
  for (const { s3 } of event.Records) {
    // S3 sends the key as a form's field is sent.
    const key = decodeURIComponent(s3.object.key.replaceAll("+", " "));
    // A path is a glob, and this one must match its own file alone.
    const input = `s3://${s3.bucket.name}/${key.replace(/[*?[\]{}\\]/g, "\\$&")}`;
    const output = `s3://${process.env.OUTPUT_BUCKET}/tables/${key.replace(/\.csv$/i, "")}.parquet`;
    // An event can arrive twice, so an output that exists is replaced.
    const { rows, notes } = await convert(input, output, { force: true });
    for (const note of notes) console.log(note);
    results.push({ output, rows });
  }
  return results;
}
