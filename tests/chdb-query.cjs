// Runs the JSON array of queries on standard input in ClickHouse (chdb) and prints their results as a JSON array.
const { query } = require("chdb");

try {
  /** @type {string[]} */
  const queries = JSON.parse(require("fs").readFileSync(0, "utf8"));
  process.stdout.write(`[${queries.map((sql) => query(sql, "JSONCompact")).join(",")}]`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
