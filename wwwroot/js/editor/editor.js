// @ts-check
// Code editors. Typing stays in the browser; the server is told after a pause, and fetches the text as a stream.
/** @import { Editor } from './monaco-types' */
/** @import { DotNet } from '../types' */
import { complete } from './completion.js';
import { loadMonaco } from './monaco.js';

const PauseMs = 300;
const MaxGrownHeight = 520;
const LineFeed = 0;

/** @type {Map<string, Promise<Editor | undefined>>} */
const editors = new Map();
/** Editors with text that the server has not fetched yet. @type {Set<string>} */
const unsent = new Set();

addEventListener('beforeunload', leaving => unsent.size > 0 && leaving.preventDefault());

/** @param {string} id @param {DotNet} owner @param {{ text: string, language: string, label: string, grows: boolean }} settings */
export async function create(id, owner, settings) {
  const made = build(id, owner, settings);
  editors.set(id, made.catch(() => undefined));
  return made.then(() => true, () => false);
}

/** @type {(...given: Parameters<typeof create>) => Promise<Editor | undefined>} */
async function build(id, owner, { text, language, label, grows }) {
  const monaco = await loadMonaco();
  const host = document.getElementById(id);
  if (!host) return undefined;
  const editor = monaco.editor.create(host, {
    value: text, language, ariaLabel: `${label}. Press Escape and then Tab to leave.`,
    fontFamily: getComputedStyle(host).getPropertyValue('--mono'), fontSize: 13, lineHeight: 20, padding: { top: 10, bottom: 10 },
    automaticLayout: true, editContext: false, fixedOverflowWidgets: true, scrollBeyondLastLine: false, minimap: { enabled: false },
    lineNumbersMinChars: 4, folding: false, lineDecorationsWidth: 14, overviewRulerBorder: false, overviewRulerLanes: grows ? 0 : 2,
    renderLineHighlightOnlyWhenFocus: true, guides: { indentation: false }, stickyScroll: { enabled: false },
    wordBasedSuggestions: 'off', acceptSuggestionOnEnter: 'off', links: false, renderFinalNewline: 'on',
    // Letters of other scripts are data here, not look-alikes.
    unicodeHighlight: { ambiguousCharacters: false },
    // Its timer outlives a closed editor, and then logs an error.
    occurrencesHighlight: 'off',
    quickSuggestions: { other: true, strings: true, comments: false }, wordWrap: language === 'markdown' ? 'on' : 'off',
    scrollbar: { alwaysConsumeMouseWheel: !grows, verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
  });
  editor.getModel().setEOL(LineFeed);
  complete(monaco, editor.getModel(), owner);
  reportChanges(id, editor, owner);
  takeKeys(host, owner, grows);
  if (grows) {
    const fit = () => host.style.height = `${Math.min(MaxGrownHeight, editor.getContentHeight())}px`;
    editor.onDidContentSizeChange(fit);
    fit();
  }
  return editor;
}

/** @param {string} id @param {Editor} editor @param {DotNet} owner */
function reportChanges(id, editor, owner) {
  let timer = 0;
  const report = () => {
    clearTimeout(timer);
    // While the connection is down the text stays unsent, and is offered again.
    if (unsent.has(id)) owner.invokeMethodAsync('Changed').catch(() => timer = setTimeout(report, 10 * PauseMs));
  };
  editor.onDidBlurEditorText(report);
  editor.onDidChangeModelContent(() => {
    unsent.add(id);
    window.monaco.editor.setModelMarkers(editor.getModel(), 'run', []);
    clearTimeout(timer);
    timer = setTimeout(report, PauseMs);
  });
}

/** Monaco's own key bindings are shared by all editors. @param {HTMLElement} host @param {DotNet} owner @param {boolean} isCell */
function takeKeys(host, owner, isCell) {
  let mayLeave = false;
  host.addEventListener('keydown', event => {
    const { key, shiftKey } = event;
    const withControl = (event.ctrlKey || event.metaKey) && !event.altKey;
    const command = key === 'Enter' && withControl ? 'Run'
      : key === 'Enter' && shiftKey && isCell ? 'RunAndAdvance'
      : key.toLowerCase() === 's' && withControl ? 'Save' : null;
    if (command || (key === 'Tab' && mayLeave)) event.stopPropagation();
    if (key !== 'Shift') mayLeave = key === 'Escape';
    if (!command) return;
    event.preventDefault();
    if (!event.repeat) owner.invokeMethodAsync('Command', command);
  }, { capture: true });
}

/** @param {string} id @param {number} maxLength */
export async function read(id, maxLength) {
  const editor = await editors.get(id);
  const [model, range] = [editor?.getModel(), editor?.getSelection()];
  const fits = model && range && model.getValueLength() <= maxLength;
  if (fits) unsent.delete(id);
  const whole = (/** @type {string} */ text) => text.replace(/\p{Surrogate}/gu, '\uFFFD');
  return new TextEncoder().encode(JSON.stringify(!fits ? { isTooLong: !!model } : {
    version: model.getVersionId(), text: whole(model.getValue()), selection: whole(model.getValueInRange(range)),
    line: range.startLineNumber, column: range.startColumn,
  }));
}

/** @param {string} id @param {string} language */
export async function setLanguage(id, language) {
  const editor = await editors.get(id);
  if (!editor) return;
  window.monaco.editor.setModelLanguage(editor.getModel(), language);
  editor.updateOptions({ wordWrap: language === 'markdown' ? 'on' : 'off' });
}

/** @param {string} id @param {{ line: number, column: number, text: string } | null} error */
export async function mark(id, error) {
  const editor = await editors.get(id);
  if (!editor) return;
  const model = editor.getModel();
  window.monaco.editor.setModelMarkers(model, 'run', (error ? [error] : []).map(({ line, column, text }) => {
    const start = model.validatePosition({ lineNumber: line, column });
    editor.revealPositionInCenterIfOutsideViewport(start);
    const wordEnd = model.getWordAtPosition(start)?.endColumn ?? 0;
    return {
      severity: window.monaco.MarkerSeverity.Error, message: text, startLineNumber: start.lineNumber, endLineNumber: start.lineNumber,
      startColumn: start.column, endColumn: wordEnd > start.column ? wordEnd : model.getLineMaxColumn(start.lineNumber),
    };
  }));
}

/** @param {string} id @param {number | null} lineNumber @param {number} column */
export async function focus(id, lineNumber, column) {
  const editor = await editors.get(id);
  if (lineNumber) {
    editor?.setPosition({ lineNumber, column });
    editor?.revealPositionInCenterIfOutsideViewport({ lineNumber, column });
  }
  editor?.focus();
  document.getElementById(id)?.scrollIntoView({ block: 'nearest' });
}

/** @param {string} id */
export async function dispose(id) {
  const editor = editors.get(id);
  editors.delete(id);
  unsent.delete(id);
  (await editor)?.dispose();
}
