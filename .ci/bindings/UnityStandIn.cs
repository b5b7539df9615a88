// What TerrainStreamer and a kit's script use of Unity, from memory, so that a compiler can check the rest. It cannot run.

using System;
using UnityEngine;

namespace UnityEngine
{
    public class Object { public static void Destroy(Object own) { } public static void DestroyImmediate(Object own) { } }
    public class Component : Object { public Transform transform; }
    public class MonoBehaviour : Component { public bool enabled; }
    public class Transform : Component { public Vector3 position; public void SetParent(Transform parent, bool staysInPlace) { } }
    public class TextAsset : Object { public string text; }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string text) { } }
    public static class Application { public static string dataPath => ""; }
    public static class JsonUtility { public static T FromJson<T>(string json) => default(T); }

    public class GameObject : Object
    {
        public Transform transform;
        public GameObject(string name) { }
        public T GetComponent<T>() => default(T);
        public T AddComponent<T>() where T : Component => null;
    }

    public class Mesh : Object { public Vector3[] vertices; public int[] triangles; public void RecalculateNormals() { } }
    public class MeshFilter : Component { public Mesh sharedMesh; }
    public class Renderer : Component { public Material sharedMaterial; }
    public class MeshRenderer : Renderer { }
    public class Shader : Object { public static Shader Find(string name) => null; }
    public class Material : Object { public Color color; public Material(Shader shader) { } }
    public struct LOD { public LOD(float screenHeight, Renderer[] renderers) { } }
    public class LODGroup : Component { public void SetLODs(LOD[] levels) { } }
    public enum TextureWrapMode { Repeat, Clamp }
    public class Texture2D : Object { public Texture2D(int width, int height) { } public Color[] GetPixels() => null; }
    public static class ImageConversion { public static bool LoadImage(this Texture2D texture, byte[] data) => true; }

    public class TerrainLayer : Object { public Texture2D diffuseTexture; public Vector2 tileSize; }
    public class TreePrototype { public GameObject prefab; }

    public struct TreeInstance
    {
        public Vector3 position;
        public float widthScale, heightScale, rotation;
        public Color32 color, lightmapColor;
        public int prototypeIndex;
    }

    public class Terrain : Component
    {
        public TerrainData terrainData;
        public bool allowAutoConnect;
        public static GameObject CreateTerrainGameObject(TerrainData data) => null;
    }

    public class TerrainData : Object
    {
        public int heightmapResolution, alphamapResolution;
        public Vector3 size;
        public TerrainLayer[] terrainLayers;
        public TreePrototype[] treePrototypes;
        public void SetHeights(int x, int y, float[,] heights) { }
        public void SetAlphamaps(int x, int y, float[,,] weights) { }
        public void SetTreeInstances(TreeInstance[] trees, bool snapsToGround) { }
    }

    public struct Color { public float this[int channel] => 0; }

    public struct Color32
    {
        public Color32(byte red, byte green, byte blue, byte alpha) { }
        public static implicit operator Color(Color32 own) => default(Color);
    }

    public struct Vector2 { public Vector2(float x, float y) { } }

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

namespace UnityEngine.Rendering
{
    public class RenderPipelineAsset : Object { public Shader defaultShader => null; }
    public static class GraphicsSettings { public static RenderPipelineAsset currentRenderPipeline => null; }
}

namespace UnityEditor
{
    public class MenuItem : Attribute { public MenuItem(string path) { } }
    public static class Undo { public static void RegisterCreatedObjectUndo(UnityEngine.Object own, string name) { } }
    public static class PrefabUtility { public static GameObject SaveAsPrefabAsset(GameObject own, string path) => null; }
    public class AssetImporter { public static AssetImporter GetAtPath(string path) => null; public void SaveAndReimport() { } }
    public class TextureImporter : AssetImporter { public TextureWrapMode wrapMode; public int maxTextureSize; }

    public static class AssetDatabase
    {
        public static string CreateFolder(string parent, string name) => null;
        public static string GUIDToAssetPath(string guid) => null;
        public static void CreateAsset(UnityEngine.Object asset, string path) { }
        public static T LoadAssetAtPath<T>(string path) where T : UnityEngine.Object => null;
        public static void SaveAssets() { }
    }
}
