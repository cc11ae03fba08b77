// The picture of the landscape. `ground.shade` is a square grid of heights, with `ground.side` points along each side.

const HEIGHT_BANDS = 12; // the number of colours in the landscape
const HIGHEST_SHADE = 65000;
const MISSING_SHADE = 65535; // the objective has no finite value there

// A colour as one number of a canvas's pixel array.
function pixelOf([red, green, blue], alpha = 255) {
  return ((alpha << 24) | (blue << 16) | (green << 8) | red) >>> 0;
}

// Paints each pixel from the height there, so edges stay sharp on any screen.
// `colourOf` is given a height from 0 to 1, or NaN where there is none.
function paintGround({ side, shade }, size, colourOf) {
  const image = new ImageData(size, size);
  const pixels = new Uint32Array(image.data.buffer);
  const scale = (side - 1.001) / Math.max(1, size - 1); // the last pixel stays just inside the grid's last cell
  for (let row = 0; row < size; row++) {
    const y = (size - 1 - row) * scale;
    const up = y % 1;
    const rowStart = Math.floor(y) * side;
    for (let column = 0; column < size; column++) {
      const x = column * scale;
      const across = x % 1;
      // Blend the four grid points around the pixel.
      const k = rowStart + Math.floor(x);
      const lowerLeft = shade[k];
      const lowerRight = shade[k + 1];
      const upperLeft = shade[k + side];
      const upperRight = shade[k + side + 1];
      const lower = lowerLeft + (lowerRight - lowerLeft) * across;
      const upper = upperLeft + (upperRight - upperLeft) * across;
      const blended = lower * (1 - up) + upper * up;
      const isMissing = Math.max(lowerLeft, lowerRight, upperLeft, upperRight) === MISSING_SHADE;
      pixels[row * size + column] = colourOf(isMissing ? NaN : blended / HIGHEST_SHADE);
    }
  }
  const canvas = document.createElement("canvas");
  canvas.width = size;
  canvas.height = size;
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// The pixel for each band of heights, blended from the theme's three colours.
function bandPixels(theme) {
  const pixels = [];
  for (let band = 0; band < HEIGHT_BANDS; band++) {
    const along = (1.999 * band) / (HEIGHT_BANDS - 1); // from the first colour to just before the third
    const [from, to] = theme.terrain.slice(Math.floor(along));
    const blended = from.map((part, k) => part + (to[k] - part) * (along % 1));
    pixels.push(pixelOf(blended));
  }
  return pixels;
}

// The landscape as a square image. It is kept on `ground` until the size or the theme changes.
function terrainImage(ground, size, theme) {
  const key = `${size} ${theme.paper}`;
  if (ground.terrain?.key !== key) {
    const bands = bandPixels(theme);
    const grey = pixelOf([150, 150, 150]);
    const image = paintGround(ground, size, (height) => {
      if (Number.isNaN(height)) return grey;
      const band = Math.min(HEIGHT_BANDS - 1, Math.floor(height * HEIGHT_BANDS));
      return bands[band];
    });
    ground.terrain = { key, image };
  }
  return ground.terrain.image;
}

// An image that tints the landscape up to the height `level`. It is kept on `ground` until the size or level changes.
function regionImage(ground, size, level) {
  const key = `${size} ${level}`;
  if (ground.region?.key !== key) {
    const orange = pixelOf([230, 159, 0], 130);
    const clear = 0;
    const image = paintGround(ground, size, (height) => (height <= level ? orange : clear));
    ground.region = { key, image };
  }
  return ground.region.image;
}
