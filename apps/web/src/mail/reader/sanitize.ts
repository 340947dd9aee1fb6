import createPurifier, { type WindowLike } from 'dompurify';

interface Options {
  /** Addresses for the message's own pictures, by Content-ID. */
  pictures: ReadonlyMap<string, string>;
  allowsRemote: boolean;
}

const REMOTE = /^\s*(?:https?:)?\/\//i;
const REMOTE_IN_CSS = /url\(\s*['"]?\s*(?:https?:)?\/\//i;

const FORBID_TAGS = [
  'form',
  'input',
  'button',
  'select',
  'textarea',
  'audio',
  'video',
  'source',
  'track',
  'dialog',
  'title',
];

export function contentIdOf(address: string): string | undefined {
  const id = /^\s*cid:(.+)/i.exec(address)?.[1]?.trim();
  try {
    return id && decodeURIComponent(id);
  } catch {
    return id;
  }
}

/**
 * Makes mail fit for the frame whose window this is. The frame's policy stops scripts and loads whatever gets
 * through here; the work is done in its window because the app's own policy would strip every style.
 */
export function sanitize(window: WindowLike, html: string, { pictures, allowsRemote }: Options) {
  let hasRemote = false;

  const pictureAt = (address: string): string | undefined => {
    if (/^\s*data:image\//i.test(address)) return address;
    if (!REMOTE.test(address)) return pictures.get(contentIdOf(address) ?? '');
    hasRemote = true;
    return allowsRemote ? address : undefined;
  };

  const purifier = createPurifier(window);
  purifier.addHook('afterSanitizeAttributes', (element) => {
    const css = element.localName === 'style' ? element.textContent : element.getAttribute('style');
    if (REMOTE_IN_CSS.test(css ?? '')) hasRemote = true;

    for (const name of ['src', 'background']) {
      const address = element.getAttribute(name);
      const allowed = address === null ? undefined : pictureAt(address);
      if (allowed) element.setAttribute(name, allowed);
      else element.removeAttribute(name);
    }
    // Any other address would lead into this app.
    if (/^(?:https?:\/\/|mailto:|tel:)/i.test(element.getAttribute('href') ?? '')) {
      element.setAttribute('target', '_blank');
      element.setAttribute('rel', 'noopener noreferrer');
    } else {
      element.removeAttribute('href');
    }
  });

  const root = purifier.sanitize(html, {
    USE_PROFILES: { html: true },
    FORBID_TAGS,
    FORBID_ATTR: ['srcset', 'poster', 'popover'],
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
  });
  return { root: root as Element, hasRemote };
}
