// Turns the mail in a frame dark or light. Each colour is changed by itself: a filter would change the pictures too.

/** Red, green and blue from 0 to 255, and opacity from 0 to 1. */
type Colour = [number, number, number, number];

const WHITE: Colour = [255, 255, 255, 1];
const BLACK: Colour = [0, 0, 0, 1];
/** What white becomes: the app's own dark surface. */
const DARK_SURFACE: Colour = [22, 24, 29, 1];
/** A grey's channels lie this close together. */
const GREY_SPREAD = 40;
const SIDES = ['top', 'right', 'bottom', 'left'];

function parse(computed: string): Colour | undefined {
  const [red, green, blue, opacity = 1] = /^rgba?\((.*)\)$/.exec(computed)?.[1]?.split(',').map(Number) ?? [];
  return red === undefined || green === undefined || blue === undefined ? undefined : [red, green, blue, opacity];
}

const cssOf = ([red, green, blue, opacity]: Colour) => `rgb(${red} ${green} ${blue} / ${opacity})`;
const brightnessOf = ([red, green, blue]: Colour) => (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255;
const isGrey = ([red, green, blue]: Colour) => Math.max(red, green, blue) - Math.min(red, green, blue) < GREY_SPREAD;

/** Keeps the hue. A colour that is far enough on the wanted side already stays as it is. */
function moved(colour: Colour, side: 'dark' | 'light', margin: number): Colour {
  const brightness = brightnessOf(colour);
  const distance = side === 'dark' ? brightness : 1 - brightness;
  if (distance <= 0.35) return colour;
  if (side === 'dark' && brightness > 0.99 && colour[3] === 1) return DARK_SURFACE;
  const wanted = margin + (1 - distance) * 0.35;
  const shift = ((side === 'dark' ? wanted : 1 - wanted) - brightness) * 255;
  const channel = (value: number) => Math.round(Math.min(255, Math.max(0, value + shift)));
  return [channel(colour[0]), channel(colour[1]), channel(colour[2]), colour[3]];
}

interface Painted {
  element: HTMLElement;
  text: Colour;
  /** Its own background, if it has one. */
  ground: Colour | undefined;
  /** The background that shows behind it. */
  behind: Colour;
  borders: [side: string, Colour][];
  hasPicture: boolean;
  /** It has a background picture, or lies on one. */
  isOnPicture: boolean;
}

/** All is read before anything is written, so the styles are worked out once. */
function* paintOf(element: Element, parent?: Painted): Generator<Painted> {
  if (element.localName === 'head' || element.localName === 'br') return;
  const style = getComputedStyle(element);
  // A colour in a space that we don't read gives way to a plain one.
  const background = parse(style.backgroundColor) ?? WHITE;
  const ground = background[3] > 0 ? background : undefined;
  const hasPicture = style.backgroundImage !== 'none';
  const painted: Painted = {
    element: element as HTMLElement,
    text: parse(style.color) ?? BLACK,
    ground,
    behind: ground ?? parent?.behind ?? WHITE,
    borders: (style.borderStyle === 'none' ? [] : SIDES).map((side) => [
      side,
      parse(style.getPropertyValue(`border-${side}-color`)) ?? BLACK,
    ]),
    hasPicture,
    isOnPicture: hasPicture || (!ground && parent?.isOnPicture === true),
  };
  yield painted;
  for (let child = element.firstElementChild; child; child = child.nextElementSibling) yield* paintOf(child, painted);
}

/** Mail programs write black on white by themselves, and colour links. What is quoted does not count either. */
function hasOwnColours({ element, text, ground, hasPicture }: Painted): boolean {
  const isLaidOut = element.localName !== 'body' && element.hasAttribute('bgcolor');
  const isDesigned = hasPicture || isLaidOut || (ground && brightnessOf(ground) < 0.99);
  if (isDesigned) return !element.closest('[data-history]');
  return !isGrey(text) && !element.closest('a, blockquote, [data-history]');
}

/** Whether most of the text stands on a dark background. */
function isDarkAsSent(paint: Painted[]): boolean {
  let balance = 0;
  for (const { element, behind } of paint) {
    if (element.localName === 'style') continue;
    for (let node = element.firstChild; node; node = node.nextSibling) {
      balance += (node.nodeValue?.trim().length ?? 0) * (brightnessOf(behind) < 0.5 ? 1 : -1);
    }
  }
  return balance > 0;
}

function repaint(paint: Painted[], side: 'dark' | 'light'): () => void {
  const undo = paint.map(({ element, text, ground, behind, borders, hasPicture, isOnPicture }) => {
    const colours = new Map([['color', isOnPicture ? text : moved(text, side === 'dark' ? 'light' : 'dark', 0.1)]]);
    // Text on a picture keeps its colour, and so needs its old background where the picture does not load.
    if (hasPicture) colours.set('background-color', behind);
    else if (ground) colours.set('background-color', moved(ground, side, side === 'dark' ? 0.1 : 0));
    for (const [name, colour] of isOnPicture ? [] : borders)
      colours.set(`border-${name}-color`, moved(colour, side, 0.22));

    const { style } = element;
    const before = [...colours.keys()].map(
      (name) => [name, style.getPropertyValue(name), style.getPropertyPriority(name)] as const,
    );
    for (const [name, colour] of colours) style.setProperty(name, cssOf(colour), 'important');
    return () => {
      for (const [name, value, priority] of before) style.setProperty(name, value, priority);
    };
  });
  return () => {
    for (const restore of undo) restore();
  };
}

/**
 * Mail without colours of its own follows the theme, and other mail shows as it was sent. `isSwitched` asks for the
 * opposite of that. Returns what puts the colours back, if any were changed.
 */
export function shade(page: Document, isDarkTheme: boolean, isSwitched: boolean): (() => void) | undefined {
  if (!isDarkTheme && !isSwitched) return undefined;
  const paint: Painted[] = [];
  let followsTheme = isDarkTheme;
  for (const painted of paintOf(page.documentElement)) {
    followsTheme &&= !hasOwnColours(painted);
    if (!followsTheme && !isSwitched) return undefined;
    paint.push(painted);
  }
  if (followsTheme) return isSwitched ? undefined : repaint(paint, 'dark');
  return repaint(paint, isDarkAsSent(paint) ? 'light' : 'dark');
}
