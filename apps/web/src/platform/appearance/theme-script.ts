export const APPEARANCE = 'mailhouse.appearance';

/** Runs before the first paint, so that the other theme never flashes. The page's policy allows it by its hash. */
export const THEME_SCRIPT = `try{document.documentElement.dataset.theme=JSON.parse(localStorage['${APPEARANCE}']).theme}catch{}`;
