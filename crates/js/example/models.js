// Turns a chunk into what three.js draws.

import * as THREE from "three";

const WATER = new THREE.Color("#3f7096");
const GROUND = new THREE.MeshLambertMaterial({ vertexColors: true });

/**
 * @param {THREE.BufferGeometry} shape
 * @param {number} lift
 * @param {string} color
 */
const model = (shape, lift, color) => ({
  shape: shape.translate(0, lift, 0),
  paint: new THREE.MeshLambertMaterial({ color }),
});
const THINGS = {
  conifer_tree: model(new THREE.ConeGeometry(2.6, 14, 5, 1, true), 7, "#2c5238"),
  broadleaf_tree: model(new THREE.OctahedronGeometry(4.2), 4, "#41702f"),
  rock: model(new THREE.TetrahedronGeometry(1.6), 0.2, "#85807a"),
};

/** @param {import("heightmap").Chunk} chunk */
export function modelOf({ mesh, heights, surface = heights, water, things = [] }) {
  if (!mesh || !water) throw new Error("a chunk needs its mesh and its water");
  // The first vertices are the cells. Wet ones rise to the water, and take its colour.
  const color = new THREE.Color();
  heights.forEach((height, cell) => {
    const share = surface[cell] > height && water[cell] === 0 ? 1 : water[cell] / 255;
    mesh.positions[3 * cell + 1] = surface[cell];
    color
      .fromArray(mesh.colors, 3 * cell)
      .lerp(WATER, share)
      .toArray(mesh.colors, 3 * cell);
    if (share === 1) mesh.normals.set([0, 1, 0], 3 * cell);
  });
  const shape = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(mesh.indices, 1));
  shape.setAttribute("position", new THREE.BufferAttribute(mesh.positions, 3));
  shape.setAttribute("normal", new THREE.BufferAttribute(mesh.normals, 3));
  shape.setAttribute("color", new THREE.BufferAttribute(mesh.colors, 3));
  const ground = new THREE.Mesh(shape, GROUND);
  ground.position.fromArray(mesh.translation);

  const pose = new THREE.Object3D();
  for (const [name, { shape, paint }] of Object.entries(THINGS)) {
    const own = things.filter((thing) => thing.name === name);
    const all = new THREE.InstancedMesh(shape, paint, own.length);
    own.forEach(({ x, y, z, yaw, tilt, scale }, index) => {
      pose.position.set(x, y, z).sub(ground.position);
      pose.rotation.set(THREE.MathUtils.degToRad(tilt), THREE.MathUtils.degToRad(yaw), 0, "YXZ");
      pose.scale.setScalar(scale);
      pose.updateMatrix();
      all.setMatrixAt(index, pose.matrix);
    });
    if (own.length > 0) ground.add(all);
  }
  return ground;
}

/** @param {THREE.Mesh} ground */
export function discard(ground) {
  ground.removeFromParent().geometry.dispose();
  ground.children.forEach((own) => /** @type {THREE.InstancedMesh} */ (own).dispose());
}
