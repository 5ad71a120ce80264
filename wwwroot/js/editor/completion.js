// @ts-check
/** @import { Model, Monaco, Suggestion } from './monaco-types' */
/** @import { DotNet } from '../types' */

// Sent with every key, so only the text near the cursor.
const Reach = 2400;
const Keywords = ('SELECT,FROM,WHERE,GROUP BY,ORDER BY,HAVING,JOIN,LEFT JOIN,CROSS APPLY,UNION ALL,DISTINCT,TOP,LIMIT,WITH,CASE,WHEN,THEN,'
  + 'ELSE,BETWEEN,LIKE,IS NULL,IS NOT NULL,OVER,PARTITION BY,CAST,COALESCE,COUNT,SUM,AVG,MIN,MAX,OPENROWSET,CREATE TABLE,CREATE VIEW,'
  + 'CREATE SCHEMA,CREATE EXTERNAL TABLE,INSERT INTO,VALUES,UPDATE,DELETE FROM,MERGE INTO,COPY INTO,DROP TABLE,DECLARE').split(',');

/** @type {WeakMap<Model, DotNet>} */
const owners = new WeakMap();
let isRegistered = false;

/** @param {Monaco} monaco @param {Model} model @param {DotNet} owner */
export function complete(monaco, model, owner) {
  owners.set(model, owner);
  if (isRegistered) return;
  isRegistered = true;
  monaco.languages.registerCompletionItemProvider('sql', {
    triggerCharacters: ['.', '/', "'", '`'],
    async provideCompletionItems(model, position) {
      const [text, offset] = [model.getValue(), model.getOffsetAt(position)];
      const [before, after] = [text.slice(Math.max(0, offset - Reach), offset), text.slice(offset, offset + Reach)];
      const typed = model.getWordUntilPosition(position).word.length;
      const line = before.slice(before.lastIndexOf('\n') + 1);
      const isQuoted = line.split(/['`]/).length % 2 === 0;
      if (!isQuoted && /(['`/]|\b\d+\.?)$/.test(line)) return { suggestions: [] };

      /** @type {Suggestion[]} */
      const found = await owners.get(model)?.invokeMethodAsync('Complete', whole(before), whole(after)).catch(() => []) ?? [];
      const words = isQuoted || /\.\w*$/.test(line) ? [] : Keywords;
      const all = [...found, ...words.map(word => ({ label: word, text: word, kind: 'Keyword', detail: null, replaces: typed }))];
      const { lineNumber, column } = position;
      return {
        suggestions: all.map(({ label, text, kind, detail, replaces }) => ({
          label: { label, description: detail ?? undefined },
          insertText: text,
          sortText: `${kind === 'Keyword' ? 1 : 0}${label}`,
          kind: monaco.languages.CompletionItemKind[kind],
          range: { startLineNumber: lineNumber, endLineNumber: lineNumber, startColumn: column - replaces, endColumn: column },
        })),
      };
    },
  });
}

/** Drops half a character at a cut, which the server would refuse. @param {string} text */
const whole = text => text.replace(/\p{Surrogate}/gu, '');
