// Flies over the land.

import * as THREE from "three";
import { Land } from "./land.js";

const SKY = new THREE.Color("#bcd2e8");
/** In metres: how low it may fly. */
const CLEARANCE = 40;

const [canvas, status] = [document.getElementsByTagName("canvas")[0], document.getElementsByTagName("output")[0]];
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, logarithmicDepthBuffer: true });
const [scene, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera(60, 1, 2, 1e7)];
const [haze, sun] = [new THREE.FogExp2(SKY), new THREE.DirectionalLight("#fff4e0", 2.7)];
[scene.background, scene.fog] = [SKY, haze];
sun.position.set(-1, 0.75, 0.4);
scene.add(sun, new THREE.HemisphereLight(SKY, "#554", 0.9));

const count = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), 4);
const workers = Array.from({ length: count }, () => new Worker("worker.js", { type: "module" }));
workers.forEach(
  (worker) => (worker.onerror = (error) => (status.value = error.message ?? "A worker could not start.")),
);
const [world] = await Promise.all(
  workers.map((own) => new Promise((opened) => (own.onmessage = ({ data }) => opened(data)))),
);
const land = new Land(scene, workers, world);

const flight = { yaw: 0, pitch: -0.25, speed: 0.1 };
const steer = (/** @type {number} */ right, /** @type {number} */ down) => {
  flight.yaw -= right;
  flight.pitch = THREE.MathUtils.clamp(flight.pitch - down, -1.4, 1.2);
};
canvas.onpointermove = (/** @type {PointerEvent} */ event) =>
  event.buttons && steer(event.movementX / 300, event.movementY / 300);
onkeydown = ({ code }) => {
  const along = (/** @type {string} */ less, /** @type {string} */ more) =>
    Number(code === more) - Number(code === less);
  steer(0.05 * along("ArrowLeft", "ArrowRight"), 0.05 * along("ArrowUp", "ArrowDown"));
  flight.speed = THREE.MathUtils.clamp(flight.speed + 0.05 * along("KeyS", "KeyW"), 0, 3);
};

camera.position.fromArray(world.start);
let before = performance.now();
renderer.setAnimationLoop((now) => {
  const { shown, waiting } = land.follow(camera.position);
  const above = Math.max(camera.position.y - land.below, CLEARANCE);
  // It is faster higher up, and flies level when it looks a little down.
  const step = (flight.speed * (above + 500) * Math.min(now - before, 100)) / 1000;
  camera.position.add(
    new THREE.Vector3(0, 0, -step).applyEuler(new THREE.Euler(flight.pitch + 0.25, flight.yaw, 0, "YXZ")),
  );
  camera.position.y = THREE.MathUtils.clamp(camera.position.y, land.below + CLEARANCE, 2e6);
  camera.rotation.set(flight.pitch, flight.yaw, 0, "YXZ");
  [before, haze.density] = [now, 1 / (60_000 + 12 * above)];

  if (canvas.width !== innerWidth || canvas.height !== innerHeight) renderer.setSize(innerWidth, innerHeight, false);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
  if (shown > 0) status.value = `${Math.round(above)} m up, ${shown} chunks, ${waiting} to come.`;
});
