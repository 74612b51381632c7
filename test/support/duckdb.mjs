import { DuckDBInstance } from '@duckdb/node-api';

export async function query(sql) {
  const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await database.connect();
  const reader = await connection.runAndReadAll(sql);
  connection.closeSync();
  database.closeSync();
  return reader;
}
