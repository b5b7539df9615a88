// Keeps Unity terrains about a player. Unity is left-handed, so its z is the world's -z: the top of the map lies toward +z.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using UnityEngine;

namespace Heightmap
{
    public sealed class TerrainStreamer : MonoBehaviour
    {
        const int Size = 129;

        [Tooltip("A job file. Its map should have 128n + 1 cells a side; what is left over is not shown.")]
        public TextAsset job;
        public Transform player;
        [Tooltip("In chunks of 129 cells.")]
        public int radius = 3;
        [Tooltip("One for each of the job's textures, or none. By default: sand, grass, rock and snow.")]
        public TerrainLayer[] layers = new TerrainLayer[0];

        readonly Dictionary<Vector2Int, GameObject> terrains = new Dictionary<Vector2Int, GameObject>();
        Task<World> opening;
        Task<Chunk> making;
        Vector2Int beingMade;

        void Start()
        {
            string text = job.text;
            opening = Task.Run(() => { using (var own = new Job(text)) return new World(own); });
        }

        void Update()
        {
            if (!opening.IsCompleted || making?.IsCompleted == false) return;
            // A bad job is then told once, and not in every frame.
            enabled = !opening.IsFaulted && making?.IsFaulted != true;
            World world = opening.Result;
            if (making != null) terrains[beingMade] = Build(world, making.Result);
            making = null;

            var middle = new Vector2Int(
                (int)Math.Floor((player.position.x - world.OriginX) / world.SpacingX / (Size - 1)),
                (int)Math.Floor((-player.position.z - world.OriginZ) / world.SpacingZ / (Size - 1)));
            foreach (Vector2Int far in terrains.Keys.Where(own => Vector2Int.Distance(own, middle) > radius + 2).ToList())
            {
                Destroy(terrains[far].GetComponent<Terrain>().terrainData);
                Destroy(terrains[far]);
                terrains.Remove(far);
            }
            var missing =
                from column in Enumerable.Range(middle.x - radius, 2 * radius + 1)
                from row in Enumerable.Range(middle.y - radius, 2 * radius + 1)
                where column >= 0 && row >= 0 && column < (world.Width - 1) / (Size - 1) && row < (world.Height - 1) / (Size - 1)
                let own = new Vector2Int(column, row)
                where !terrains.ContainsKey(own) && Vector2Int.Distance(own, middle) <= radius + 0.5f
                orderby Vector2Int.Distance(own, middle)
                select own;
            foreach (Vector2Int next in missing.Take(1))
            {
                beingMade = next;
                making = Task.Run(() => world.GetChunk(next.x, next.y, Size, parts: Parts.Splat));
            }
        }

        void OnDestroy() => opening?.ContinueWith(own => own.Result.Dispose(), TaskContinuationOptions.OnlyOnRanToCompletion);

        GameObject Build(World world, Chunk chunk)
        {
            // All share one range, or their borders would be rounded apart.
            float slack = 0.25f * (world.Highest - world.Lowest) + 1, bottom = world.Lowest - slack, span = world.Highest + slack - bottom;
            int textures = world.TextureNames.Count;
            var heights = new float[Size, Size];
            var weights = new float[Size - 1, Size - 1, textures];
            for (int z = 0; z < Size; z++)
            {
                for (int x = 0; x < Size; x++)
                {
                    int cell = (Size - 1 - z) * Size + x;
                    heights[z, x] = (chunk.Heights[cell] - bottom) / span;
                    // There is one weight fewer a side, and the outer ones lie on the terrain's edges.
                    float east = x / (Size - 2f), north = z / (Size - 2f);
                    for (int own = 0; own < textures && x < Size - 1 && z < Size - 1; own++)
                    {
                        Func<int, float> along = first =>
                            (1 - east) * chunk.Splat[first * textures + own] + east * chunk.Splat[(first + 1) * textures + own];
                        weights[z, x, own] = ((1 - north) * along(cell) + north * along(cell - Size)) / 255;
                    }
                }
            }
            var data = new TerrainData { heightmapResolution = Size, alphamapResolution = Size - 1 };
            data.size = new Vector3((float)chunk.SpacingX * (Size - 1), span, (float)chunk.SpacingZ * (Size - 1));
            data.SetHeights(0, 0, heights);
            if (layers.Length == textures)
            {
                data.terrainLayers = layers;
                data.SetAlphamaps(0, 0, weights);
            }
            GameObject terrain = Terrain.CreateTerrainGameObject(data);
            terrain.transform.position = new Vector3((float)chunk.OriginX, bottom, (float)-chunk.OriginZ - data.size.z);
            terrain.transform.SetParent(transform, true);
            return terrain;
        }
    }
}
