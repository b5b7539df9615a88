// Makes terrains, things and water of the files beside it, which have its name. They are in Unity's axes already.

#if UNITY_EDITOR
using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Runtime.CompilerServices;
using UnityEditor;
using UnityEngine;
using UnityEngine.Rendering;

namespace HeightmapKits
{
    public sealed class KIT_NAME
    {
        [Serializable] public class Tile { public string prefix; public float[] position; }
        [Serializable] public class Kind { public string name; }
        [Serializable] public class StandIn { public int[] color, triangles; public float[] vertices; }

        [Serializable]
        public class Facts
        {
            public string name;
            public string[] textures;
            public int resolution;
            public float[] size, water_position;
            public bool has_water;
            public Tile[] tiles;
            public Kind[] things;
            public StandIn[] stand_ins;
        }

        readonly string stem, folder;
        readonly Facts facts;

        [MenuItem("Tools/Heightmap/KIT_NAME")]
        public static void WithColors() => new KIT_NAME().Make(false);

        [MenuItem("Tools/Heightmap/KIT_NAME with textures")]
        public static void WithTextures() => new KIT_NAME().Make(true);

        KIT_NAME([CallerFilePath] string script = "")
        {
            string project = Path.GetFullPath(Path.GetDirectoryName(Application.dataPath));
            stem = Path.ChangeExtension(Path.GetFullPath(script).Substring(project.Length + 1), "").Replace('\\', '/');
            facts = JsonUtility.FromJson<Facts>(File.ReadAllText(stem + "kit.json"));
            // A new folder each time, so that nothing of the user's is overwritten.
            int slash = stem.LastIndexOf('/');
            folder = AssetDatabase.GUIDToAssetPath(AssetDatabase.CreateFolder(stem.Substring(0, slash), "Terrain"));
        }

        void Make(bool hasTextures)
        {
            var root = new GameObject(facts.name);
            TerrainLayer[] layers = hasTextures ? facts.textures.Select(LayerOfTexture).ToArray() : null;
            TreePrototype[] prototypes = facts.stand_ins.Select(Prototype).ToArray();
            List<TreeInstance>[] trees = TreesByTile();
            for (int index = 0; index < facts.tiles.Length; index++)
            {
                Tile tile = facts.tiles[index];
                // It must be an asset before it is painted, or its splats are not saved.
                TerrainData data = Saved(new TerrainData(), tile.prefix + "terrain.asset");
                data.heightmapResolution = facts.resolution;
                data.alphamapResolution = facts.resolution - 1;
                data.size = Vector(facts.size);
                data.SetHeights(0, 0, Heights(tile));
                data.terrainLayers = layers ?? new[] { LayerOfColors(tile) };
                if (hasTextures) data.SetAlphamaps(0, 0, Weights(tile));
                data.treePrototypes = prototypes;
                data.SetTreeInstances(trees[index].ToArray(), true);
                GameObject terrain = Terrain.CreateTerrainGameObject(data);
                terrain.GetComponent<Terrain>().allowAutoConnect = true;
                terrain.transform.position = Vector(tile.position);
                terrain.transform.SetParent(root.transform, true);
            }
            if (facts.has_water)
            {
                Mesh mesh = AssetDatabase.LoadAssetAtPath<Mesh>(stem + "water.obj");
                GameObject water = Model("Water", mesh, new Color32(38, 92, 128, 255));
                water.transform.position = Vector(facts.water_position);
                water.transform.SetParent(root.transform, true);
            }
            AssetDatabase.SaveAssets();
            Undo.RegisterCreatedObjectUndo(root, "Make terrain");
        }

        float[,] Heights(Tile tile)
        {
            byte[] bytes = File.ReadAllBytes(stem + tile.prefix + "heights.raw");
            int side = facts.resolution;
            var heights = new float[side, side];
            for (int cell = 0; cell < side * side; cell++)
                heights[cell / side, cell % side] = (bytes[2 * cell] | bytes[2 * cell + 1] << 8) / 65535f;
            return heights;
        }

        float[,,] Weights(Tile tile)
        {
            int side = facts.resolution - 1, count = facts.textures.Length;
            var weights = new float[side, side, count];
            for (int first = 0; first < count; first += 4)
            {
                // Read from the file, since an imported texture is compressed. Its pixels start at the bottom, as a terrain does.
                var splat = new Texture2D(2, 2);
                splat.LoadImage(File.ReadAllBytes(stem + tile.prefix + "splat" + first / 4 + ".png"));
                Color[] pixels = splat.GetPixels();
                for (int texture = first; texture < Math.Min(count, first + 4); texture++)
                    for (int cell = 0; cell < side * side; cell++)
                        weights[cell / side, cell % side, texture] = pixels[cell][texture - first];
                UnityEngine.Object.DestroyImmediate(splat);
            }
            return weights;
        }

        TerrainLayer LayerOfColors(Tile tile)
        {
            string path = stem + tile.prefix + "colors.png";
            var importer = (TextureImporter)AssetImporter.GetAtPath(path);
            importer.wrapMode = TextureWrapMode.Clamp;
            importer.maxTextureSize = 4096;
            importer.SaveAndReimport();
            var layer = new TerrainLayer { tileSize = new Vector2(facts.size[0], facts.size[2]) };
            layer.diffuseTexture = AssetDatabase.LoadAssetAtPath<Texture2D>(path);
            return Saved(layer, tile.prefix + "colors.terrainlayer");
        }

        TerrainLayer LayerOfTexture(string name, int index) =>
            Saved(new TerrainLayer(), index + " " + string.Concat(name.Where(char.IsLetterOrDigit).Take(40)) + ".terrainlayer");

        TreePrototype Prototype(StandIn shape, int kind)
        {
            string name = kind + " " + facts.things[kind].name;
            // Unity's axes mirror the shape, which winds it clockwise.
            var mesh = new Mesh { vertices = shape.triangles.Select(own => Vector(shape.vertices, 3 * own)).ToArray() };
            mesh.triangles = Enumerable.Range(0, shape.triangles.Length).ToArray();
            mesh.RecalculateNormals();
            var color = new Color32((byte)shape.color[0], (byte)shape.color[1], (byte)shape.color[2], 255);
            GameObject model = Model(name, Saved(mesh, name + ".asset"), color);
            // A terrain turns only trees that have one.
            model.AddComponent<LODGroup>().SetLODs(new[] { new LOD(0.002f, new[] { model.GetComponent<Renderer>() }) });
            GameObject prefab = PrefabUtility.SaveAsPrefabAsset(model, folder + "/" + name + ".prefab");
            UnityEngine.Object.DestroyImmediate(model);
            return new TreePrototype { prefab = prefab };
        }

        List<TreeInstance>[] TreesByTile()
        {
            List<TreeInstance>[] trees = facts.tiles.Select(_ => new List<TreeInstance>()).ToArray();
            List<string> names = facts.things.Select(kind => kind.name).ToList();
            // Tiles come row by row from the north-west.
            float[] first = facts.tiles[0].position;
            int across = facts.tiles.Count(tile => tile.position[2] == first[2]), down = trees.Length / across;
            foreach (string[] fields in File.ReadLines(stem + "things.csv").Skip(1).Select(line => line.Split(',')))
            {
                double[] numbers = fields.Skip(1).Select(own => double.Parse(own, CultureInfo.InvariantCulture)).ToArray();
                double east = (numbers[0] - first[0]) / facts.size[0], south = 1 - (numbers[2] - first[2]) / facts.size[2];
                int column = Math.Min((int)east, across - 1), row = Math.Min((int)south, down - 1);
                double up = (numbers[1] - first[1]) / facts.size[1];
                trees[row * across + column].Add(new TreeInstance
                {
                    prototypeIndex = names.IndexOf(fields[0]),
                    position = new Vector3((float)(east - column), (float)up, (float)(row + 1 - south)),
                    rotation = (float)((numbers[3] + 360) * Math.PI / 180),
                    widthScale = (float)numbers[4],
                    heightScale = (float)numbers[4],
                    color = new Color32(255, 255, 255, 255),
                    lightmapColor = new Color32(255, 255, 255, 255),
                });
            }
            return trees;
        }

        GameObject Model(string name, Mesh mesh, Color color)
        {
            RenderPipelineAsset pipeline = GraphicsSettings.currentRenderPipeline;
            Shader shader = pipeline != null ? pipeline.defaultShader : Shader.Find("Standard");
            var model = new GameObject(name);
            model.AddComponent<MeshFilter>().sharedMesh = mesh;
            model.AddComponent<MeshRenderer>().sharedMaterial = Saved(new Material(shader) { color = color }, name + ".mat");
            return model;
        }

        T Saved<T>(T asset, string name) where T : UnityEngine.Object
        {
            AssetDatabase.CreateAsset(asset, folder + "/" + name);
            return asset;
        }

        static Vector3 Vector(float[] numbers, int first = 0) => new Vector3(numbers[first], numbers[first + 1], numbers[first + 2]);
    }
}
#endif
