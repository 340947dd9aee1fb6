import createPurifier, { type WindowLike } from 'dompurify';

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

function contentIdOf(address: string): string | undefined {
  const id = /^\s*cid:(.+)/i.exec(address)?.[1]?.trim();
  try {
    return id && decodeURIComponent(id);
  } catch {
    return id;
  }
}

const PICTURE_ATTRIBUTES = ['src', 'background'];

/**
 * Gives the function that makes mail fit for the frame whose window this is. The frame's policy stops scripts and
 * loads whatever gets through here; the work is done in its window because the app's own policy would strip every
 * style. The result is in a document that loads nothing, and goes through `holdBackPictures` before it leaves that.
 */
export function sanitizerIn(window: WindowLike) {
  let hasRemote = false;
  const purifier = createPurifier(window);
  purifier.setConfig({
    USE_PROFILES: { html: true },
    FORBID_TAGS,
    FORBID_ATTR: ['srcset', 'poster', 'popover', 'data-history'],
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
  });
  purifier.addHook('afterSanitizeAttributes', (element) => {
    const css = element.localName === 'style' ? element.textContent : element.getAttribute('style');
    if (REMOTE_IN_CSS.test(css ?? '')) hasRemote = true;

    for (const name of PICTURE_ATTRIBUTES) {
      const address = element.getAttribute(name);
      if (address === null) continue;
      if (REMOTE.test(address)) hasRemote = true;
      else if (!/^\s*(?:data:image\/|cid:)/i.test(address)) element.removeAttribute(name);
    }
    // Any other address would lead into this app.
    if (/^(?:https?:\/\/|mailto:|tel:)/i.test(element.getAttribute('href') ?? '')) {
      element.setAttribute('target', '_blank');
      element.setAttribute('rel', 'noopener noreferrer');
    } else {
      element.removeAttribute('href');
    }
  });
  return (html: string) => {
    hasRemote = false;
    const root = purifier.sanitize(html, { RETURN_DOM: true }) as Element;
    return { root, hasRemote };
  };
}

/** A place where the mail shows a picture that is one of its own parts. */
export interface PicturePlace {
  contentId: string;
  show(address: string): void;
}

/** Takes the addresses off pictures that may not load, and off the message's own, whose places it gives. */
export function holdBackPictures(root: Element, allowsRemote: boolean): PicturePlace[] {
  const places: PicturePlace[] = [];
  for (const name of PICTURE_ATTRIBUTES) {
    for (const element of root.querySelectorAll(`[${name}]`)) {
      const address = element.getAttribute(name) ?? '';
      const contentId = contentIdOf(address);
      if (contentId) places.push({ contentId, show: (own) => element.setAttribute(name, own) });
      if (!/^\s*data:/i.test(address) && !(allowsRemote && REMOTE.test(address))) element.removeAttribute(name);
    }
  }
  return places;
}
