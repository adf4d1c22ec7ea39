// Answers GET /?city=Oslo from the Parquet files that convert.ts wrote.
import { SparkSession } from "flintframe";

interface Request {
  queryStringParameters?: Record<string, string | undefined>;
}

// Outside the handler, so that a warm function uses its session and its threads again.
const spark = SparkSession.builder.getOrCreate();

export async function handler(request: Request, context: { getRemainingTimeInMillis(): number }) {
  const city = request.queryStringParameters?.city;
  if (city === undefined) return { statusCode: 400, body: "Give a city, as in ?city=Oslo" };
  // Inside the handler, since a frame lists its files once.
  const sales = spark.read.parquet(`s3://${process.env.OUTPUT_BUCKET}/tables/`, { recursiveFileLookup: true });
  const totals = spark.sql`
    select product, sum(amount) as total from ${sales} where city = ${city} group by product order by product`;
  const rows = await totals.collect({
    signal: AbortSignal.timeout(Math.max(context.getRemainingTimeInMillis() - 500, 0)),
  });
  return { statusCode: 200, headers: { "content-type": "application/json" }, body: JSON.stringify(rows) };
}
