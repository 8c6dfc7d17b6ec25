// What in an address may be a secret, and so must stay out of all output.

/** `deletePost`, `delete-post` and `delete_post` all have the same two. */
export const wordsIn = (text: string): string[] =>
  text
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

const SECRET_WORD =
  /(?:token|nonce|secret|signature|password|passwd|apikey|sesskey|sessid|sessionid)s?$|csrf|xsrf|^(?:key|code|sig|hmac|pwd|pass|auth|authorization|credentials?|session|sid|jwt|otp|ticket|bypass)$/;

/** Whether a parameter of this name holds a token, a key, a code or a signature. */
export const namesSecret = (name: string): boolean => wordsIn(name).some((word) => SECRET_WORD.test(word));

const HIDDEN = '***';

/** Any text, without the passwords and the secret parameters of the addresses in it. */
export const withoutSecrets = (text: string): string =>
  text
    .replace(/(https?:\/\/)[^\s/?#"]*@/gi, '$1')
    .replace(/([?&#;])([\w.%[\]-]+)=[^\s&#"'<>\\]+?(?=[&#"'<>\\]|[.,:;)]*(?:\s|$))/g, (whole, start, name) =>
      namesSecret(name) ? `${start}${name}=${HIDDEN}` : whole,
    );
