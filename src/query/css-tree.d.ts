// css-tree ships no types for its sub-path imports. These are the parts in use.

declare module 'css-tree/tokenizer' {
  export function tokenize(source: string, onToken: (type: number, start: number, end: number) => void): void;
  export const Ident: number;
  export const AtKeyword: number;
  export const BadString: number;
  export const Url: number;
  export const BadUrl: number;
  export const Delim: number;
  export const WhiteSpace: number;
  export const CDO: number;
  export const CDC: number;
  export const Colon: number;
  export const Semicolon: number;
  export const Comma: number;
  export const LeftSquareBracket: number;
  export const RightSquareBracket: number;
  export const LeftParenthesis: number;
  export const RightParenthesis: number;
  export const LeftCurlyBracket: number;
  export const RightCurlyBracket: number;
  export const Comment: number;
  const FunctionToken: number;
  const StringToken: number;
  const NumberToken: number;

  export { FunctionToken as Function, NumberToken as Number, StringToken as String };
}

declare module 'css-tree/utils' {
  export const ident: { decode(text: string): string };
}
