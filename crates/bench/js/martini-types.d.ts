// The package has no types of its own.
declare module "@mapbox/martini" {
  export default class Martini {
    constructor(side: number);
    createTile(heights: Float32Array): { getMesh(maxError: number): { vertices: Uint16Array; triangles: Uint32Array } };
  }
}
