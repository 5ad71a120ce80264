// Runs the query on standard input in ClickHouse (chdb) and prints the result as JSON.
const { query } = require("chdb");

try {
  process.stdout.write(query(require("fs").readFileSync(0, "utf8"), "JSONCompact"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
