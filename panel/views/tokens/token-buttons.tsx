import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { STYLE_EXTENSIONS } from '../../../src/source/languages.ts';
import { PASTED, type TokenFileState } from './use-token-file.ts';

/** Picks or pastes a token file, and removes the one that is there. */
export function TokenButtons({ tokens }: { tokens: TokenFileState }): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const [isPasting, setPasting] = useState(false);
  return (
    <>
      <input
        ref={picker}
        type="file"
        hidden
        accept={STYLE_EXTENSIONS.map((extension) => `.${extension}`).join()}
        onChange={async ({ currentTarget }) => {
          const [file] = currentTarget.files ?? [];
          if (file) await tokens.take(file);
          // The same file can then be picked again after an edit.
          currentTarget.value = '';
        }}
      />
      <button type="button" onClick={() => picker.current?.click()}>
        {tokens.file ? 'Replace…' : 'Pick…'}
      </button>{' '}
      {tokens.file ? (
        <button type="button" onClick={tokens.remove}>
          Remove
        </button>
      ) : (
        <button type="button" aria-expanded={isPasting} onClick={() => setPasting(!isPasting)}>
          Paste…
        </button>
      )}
      {isPasting && !tokens.file && (
        <textarea
          ref={(field) => field?.focus()}
          aria-label="Text of the token file"
          placeholder="Paste your @custom-media definitions here"
          spellcheck={false}
          onPaste={async (event) => {
            event.preventDefault();
            if (await tokens.take({ name: PASTED, text: event.clipboardData?.getData('text/plain') ?? '' }))
              setPasting(false);
          }}
        />
      )}
    </>
  );
}
