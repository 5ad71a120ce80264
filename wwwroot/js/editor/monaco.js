// @ts-check
// Loads Monaco from the BlazorMonaco package when the first editor opens, and keeps its colours in step with the page's.
/** @import { Monaco } from './monaco-types' */

const Folder = new URL('_content/BlazorMonaco/lib/monaco-editor/min/vs', document.baseURI).href;
const Themes = {
  light: { text: '1c2128', paper: 'ffffff', muted: '666e7a', keyword: '1d4bb8', string: '136535', number: '7d4e00', call: '7c35a8' },
  dark: { text: 'e2e5ea', paper: '181b20', muted: '939ba8', keyword: '7ea8ff', string: '7fd4a0', number: 'e5b14f', call: 'd2a8ff' },
};

/** @type {Promise<Monaco> | undefined} */
let loading;

export const loadMonaco = () => loading ??= load().catch(error => {
  loading = undefined;
  throw error;
});

async function load() {
  // Plotly.Blazor blanks `define` while its own script loads, which would break whatever part of Monaco arrives meanwhile.
  let define = window.define;
  if (!define) Object.defineProperty(window, 'define', { get: () => define, set: value => define = value ?? define });
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement('script'), { src: `${Folder}/loader.js`, onload, onerror })));
  // Without this mark, no other library mistakes the page for one that uses AMD.
  delete window.define?.amd;
  window.require.config({ paths: { vs: Folder } });
  await new Promise((resolve, reject) => window.require(['vs/editor/editor.main'], resolve, reject));

  const { monaco } = window;
  for (const [name, colors] of Object.entries(Themes)) monaco.editor.defineTheme(name, theme(name, colors));
  const follow = () => monaco.editor.setTheme(document.documentElement.dataset.theme ?? 'light');
  new MutationObserver(follow).observe(document.documentElement, { attributeFilter: ['data-theme'] });
  follow();
  return monaco;
}

/** @param {string} name @param {typeof Themes.light} colors */
function theme(name, { text, paper, muted, keyword, string, number, call }) {
  const tokens = { '': text, comment: muted, keyword, 'operator.sql': keyword, string, number, predefined: call };
  return {
    base: name === 'dark' ? 'vs-dark' : 'vs',
    inherit: false,
    rules: Object.entries(tokens).map(([token, foreground]) => ({ token, foreground })),
    colors: {
      'editor.background': `#${paper}`,
      'editor.foreground': `#${text}`,
      'editor.lineHighlightBackground': `#${text}08`,
      'editor.selectionBackground': `#${keyword}2a`,
      'editorSuggestWidget.background': `#${paper}`,
      'editorSuggestWidget.selectedBackground': `#${keyword}28`,
      'editorSuggestWidget.selectedForeground': `#${text}`,
      'editorSuggestWidget.selectedIconForeground': `#${text}`,
      'editorSuggestWidget.focusHighlightForeground': `#${keyword}`,
      ...Object.fromEntries([1, 2, 3].map(depth => [`editorBracketHighlight.foreground${depth}`, `#${text}`])),
      'editorLineNumber.foreground': `#${muted}`,
      'editorLineNumber.activeForeground': `#${text}`,
    },
  };
}
