// The part of Monaco's API that the studio uses.
export interface Position { lineNumber: number; column: number; }

export interface Range { startLineNumber: number; startColumn: number; endLineNumber: number; endColumn: number; }

export interface Model {
  getValue(): string;
  getValueLength(): number;
  getValueInRange(range: Range): string;
  getVersionId(): number;
  getOffsetAt(position: Position): number;
  getLineMaxColumn(line: number): number;
  getWordAtPosition(position: Position): { endColumn: number } | null;
  getWordUntilPosition(position: Position): { word: string };
  validatePosition(position: Position): Position;
  setEOL(sequence: number): void;
}

export interface Editor {
  getModel(): Model;
  getSelection(): Range;
  getContentHeight(): number;
  setPosition(position: Position): void;
  revealPositionInCenterIfOutsideViewport(position: Position): void;
  updateOptions(options: object): void;
  onDidChangeModelContent(listener: () => void): void;
  onDidContentSizeChange(listener: () => void): void;
  onDidBlurEditorText(listener: () => void): void;
  focus(): void;
  dispose(): void;
}

export interface CompletionProvider {
  triggerCharacters: string[];
  provideCompletionItems(model: Model, position: Position): Promise<{ suggestions: object[] }>;
}

export interface Monaco {
  MarkerSeverity: { Error: number };
  editor: {
    create(host: HTMLElement, options: object): Editor;
    defineTheme(name: string, theme: object): void;
    setTheme(name: string): void;
    setModelLanguage(model: Model, language: string): void;
    setModelMarkers(model: Model, owner: string, markers: object[]): void;
  };
  languages: {
    CompletionItemKind: Record<string, number>;
    registerCompletionItemProvider(language: string, provider: CompletionProvider): void;
  };
}

export interface Suggestion { label: string; text: string; kind: string; detail: string | null; replaces: number; }

declare global {
  interface Window {
    monaco: Monaco;
    define?: { amd?: object };
    require: {
      (modules: string[], loaded: (value: unknown) => void, failed: (error: unknown) => void): void;
      config(options: object): void;
    };
  }
}
