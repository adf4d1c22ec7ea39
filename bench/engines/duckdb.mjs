import { DuckDBDecimalValue, DuckDBInstance } from "@duckdb/node-api";

function plain(value) {
  if (value instanceof DuckDBDecimalValue) return value.toDouble();
  if (typeof value === "bigint") return Number(value);
  return value !== null && typeof value === "object" ? String(value) : value;
}

export async function open(files) {
  const connection = await (await DuckDBInstance.create()).connect();
  for (const [name, file] of Object.entries(files)) {
    await connection.run(`create view ${name} as from read_parquet('${file.replaceAll("'", "''")}')`);
  }
  return {
    run: (sql) => connection.run(sql),
    async *rows(sql) {
      const result = await connection.run(sql);
      for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
        for (const row of chunk.getRows()) yield row.map(plain);
      }
    },
  };
}
