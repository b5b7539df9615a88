// What TerrainStreamer uses of Unity, from memory, so that a compiler can check the rest of it. It cannot run.

using System;

namespace UnityEngine
{
    public class Object { public static void Destroy(Object own) { } }
    public class MonoBehaviour : Object { public bool enabled; public Transform transform; }
    public class GameObject : Object { public Transform transform; public T GetComponent<T>() => default(T); }
    public class Transform : Object { public Vector3 position; public void SetParent(Transform parent, bool staysInPlace) { } }
    public class TextAsset : Object { public string text; }
    public class TerrainLayer : Object { }
    public class Terrain : Object { public TerrainData terrainData; public static GameObject CreateTerrainGameObject(TerrainData data) => null; }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string text) { } }

    public class TerrainData : Object
    {
        public int heightmapResolution, alphamapResolution;
        public Vector3 size;
        public TerrainLayer[] terrainLayers;
        public void SetHeights(int x, int y, float[,] heights) { }
        public void SetAlphamaps(int x, int y, float[,,] weights) { }
    }

    public struct Vector3
    {
        public float x, y, z;
        public Vector3(float x, float y, float z) { this.x = x; this.y = y; this.z = z; }
    }

    public struct Vector2Int
    {
        public int x, y;
        public Vector2Int(int x, int y) { this.x = x; this.y = y; }
        public static float Distance(Vector2Int one, Vector2Int other) => 0;
    }
}
