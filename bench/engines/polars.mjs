import pl from "nodejs-polars";

export async function open(files) {
  const run = (sql) => {
    const frames = Object.fromEntries(Object.entries(files).map(([name, file]) => [name, pl.scanParquet(file)]));
    return pl.SQLContext(frames).execute(sql).collect();
  };
  return { run };
}
