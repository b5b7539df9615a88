// Terrain for games, with the same bytes on every machine. This file needs only the native library `heightmap`, and no unsafe
// code. Any number of threads may use one Job or World at once. x runs along a row, z down a column, and y up.

#pragma warning disable 649 // The library fills the fields of the structs.

using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading;

namespace Heightmap
{
    /// <summary>A bad job, or a chunk or a place that is off the map.</summary>
    public sealed class HeightmapException : Exception
    {
        internal HeightmapException(string message) : base(message) { }
    }

    /// <summary>What a chunk is to have besides its heights.</summary>
    [Flags]
    public enum Parts : uint
    {
        None = 0,
        Normals = 1,
        Water = 2,
        Splat = 4,
        /// <summary>The job must have the stage <c>climate</c>.</summary>
        Climate = 8,
        /// <summary>They stand on the ground of level 0, so a coarse chunk takes as long as all under it.</summary>
        Things = 16,
        /// <summary>With skirts that close the gap to a neighbour of any level.</summary>
        Mesh = 32,
        MeshColors = 64,
        NoSkirts = 128,
    }

    /// <summary>A tree, a rock or the like.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 40)]
    public struct Thing
    {
        public double X, Z;
        public float Y;
        /// <summary>In degrees: about the upright, and then about its own x.</summary>
        public float Yaw, Tilt;
        public float Scale;
        /// <summary>An index into <see cref="World.ThingNames"/>.</summary>
        public int Kind;
    }

    /// <summary>Triangles that run counter-clockwise from above, where x, y and z are right-handed.</summary>
    public sealed class ChunkMesh
    {
        /// <summary>Where its origin lies in the world.</summary>
        public double X, Y, Z;
        /// <summary>Three for each vertex. Colours are linear RGB, and empty unless they were asked for.</summary>
        public float[] Positions, Normals, Colors;
        /// <summary>Four for each vertex.</summary>
        public float[] Tangents;
        /// <summary>Two for each vertex.</summary>
        public float[] Uvs;
        public int[] Indices;
    }

    /// <summary>A part of a world, or a whole map. Arrays of cells go row by row. What was not asked for is null.</summary>
    public sealed class Chunk
    {
        /// <summary>In cells.</summary>
        public readonly int Width, Height;
        /// <summary>Where its first cell lies, and the distances between columns and between rows.</summary>
        public readonly double OriginX, OriginZ, SpacingX, SpacingZ;
        public readonly float[] Heights;
        /// <summary>Three for each cell.</summary>
        public readonly float[] Normals;
        /// <summary>How much of a cell rivers and lakes cover, up to 255.</summary>
        public readonly byte[] Water;
        /// <summary>The height of the water, or else of the ground.</summary>
        public readonly float[] Surface;
        /// <summary>For each cell, one for each of <see cref="World.TextureNames"/>. They sum to 255.</summary>
        public readonly byte[] Splat;
        /// <summary>In degrees Celsius, and in millimetres a year.</summary>
        public readonly float[] Temperature, Rainfall;
        /// <summary>Indices into <see cref="World.BiomeNames"/>.</summary>
        public readonly byte[] Biomes;
        public readonly Thing[] Things;
        public readonly ChunkMesh Mesh;

        internal Chunk(Native.ChunkHandle handle, Parts parts)
        {
            Native.Check(Native.heightmap_chunk_describe(handle, out Native.ChunkInfo info));
            Width = info.Width;
            Height = info.Height;
            OriginX = info.OriginX;
            OriginZ = info.OriginZ;
            SpacingX = info.SpacingX;
            SpacingZ = info.SpacingZ;
            Heights = Read<float>(handle, 0);
            Normals = Read<float>(handle, 1, parts & Parts.Normals);
            Water = Read<byte>(handle, 2, parts & Parts.Water);
            Surface = Read<float>(handle, 3, parts & Parts.Water);
            Splat = Read<byte>(handle, 4, parts & Parts.Splat);
            Temperature = Read<float>(handle, 5, parts & Parts.Climate);
            Rainfall = Read<float>(handle, 6, parts & Parts.Climate);
            Biomes = Read<byte>(handle, 7, parts & Parts.Climate);
            Things = Read<Thing>(handle, 8, parts & Parts.Things);
            if ((parts & Parts.Mesh) == 0) return;
            Mesh = new ChunkMesh
            {
                X = info.MeshX,
                Y = info.MeshY,
                Z = info.MeshZ,
                Positions = Read<float>(handle, 9),
                Normals = Read<float>(handle, 10),
                Tangents = Read<float>(handle, 11),
                Uvs = Read<float>(handle, 12),
                Colors = Read<float>(handle, 13),
                Indices = Read<int>(handle, 14),
            };
        }

        static T[] Read<T>(Native.ChunkHandle handle, int list, Parts? asked = null) where T : struct
        {
            if (asked == Parts.None) return null;
            return Native.Read<T>((buffer, capacity, size) => Native.heightmap_chunk_read(handle, list, buffer, capacity, size));
        }
    }

    /// <summary>A job that has been read and checked.</summary>
    public sealed class Job : IDisposable
    {
        internal readonly Native.JobHandle Handle;
        readonly List<string> warnings = new List<string>();

        /// <param name="text">That of a job file.</param>
        /// <param name="imports">The bytes of the files that it names. Without them, they are read from the current folder.</param>
        public Job(string text, IReadOnlyDictionary<string, byte[]> imports = null) : this(text, false, imports) { }

        Job(string source, bool isPath, IReadOnlyDictionary<string, byte[]> imports)
        {
            byte[] bytes = Native.Utf8(source);
            using (Native.FilesHandle files = Native.FilesOf(imports))
            {
                Native.Check(isPath
                    ? Native.heightmap_job_read(bytes, files, out Handle)
                    : Native.heightmap_job_parse(bytes, files, out Handle));
            }
            Warn(Native.ReadText((buffer, capacity, size) => Native.heightmap_job_warnings(Handle, buffer, capacity, size)));
        }

        /// <summary>Without <c>imports</c>, they are read from beside the file.</summary>
        public static Job FromFile(string path, IReadOnlyDictionary<string, byte[]> imports = null) => new Job(path, true, imports);

        /// <summary>What was odd about it, or about its results so far.</summary>
        public string[] Warnings
        {
            get { lock (warnings) return warnings.ToArray(); }
        }

        /// <summary>Its text with every default filled in, which gives the same map.</summary>
        public string ToJson() => Native.ReadText((buffer, capacity, size) => Native.heightmap_job_json(Handle, buffer, capacity, size));

        /// <summary>The heights of the whole map, or of the job's window.</summary>
        public Chunk Generate(CancellationToken token = default(CancellationToken))
        {
            Native.ChunkHandle map = null;
            Warn(Native.Run(token, control => Native.heightmap_job_generate(Handle, control, out map)));
            using (map) return new Chunk(map, Parts.None);
        }

        /// <summary>The map's files by their suffixes, such as ".heightmap" and ".preview.png".</summary>
        /// <param name="exports">A list as in a job, such as <c>["preview", "r16"]</c>. By default, the job's own.</param>
        /// <param name="token">It stops the work.</param>
        public Dictionary<string, byte[]> Export(string exports = null, CancellationToken token = default(CancellationToken))
        {
            Native.FilesHandle files = null;
            byte[] list = exports == null ? null : Native.Utf8(exports);
            Warn(Native.Run(token, control => Native.heightmap_job_export(Handle, list, control, out files)));
            using (files) return Native.ContentsOf(files);
        }

        public void Dispose() => Handle.Dispose();

        internal void Warn(string lines)
        {
            lock (warnings) warnings.AddRange(lines.Split('\n').Where(line => line != "").Except(warnings).ToArray());
        }
    }

    /// <summary>A job with all its global work done, which gives any part of its map.</summary>
    public sealed class World : IDisposable
    {
        readonly Native.WorldHandle handle;

        /// <summary>In cells.</summary>
        public readonly int Width, Height;
        /// <summary>Where its first cell lies, and the distances between columns and between rows at level 0.</summary>
        public readonly double OriginX, OriginZ, SpacingX, SpacingZ;
        /// <summary>As seen on a coarse view, so a summit may be higher.</summary>
        public readonly float Lowest, Highest;
        /// <summary>Minus infinity if there is no sea.</summary>
        public readonly float SeaLevel;
        public readonly IReadOnlyList<string> TextureNames, ThingNames, BiomeNames;

        /// <param name="job">It may be disposed of afterwards.</param>
        /// <param name="cacheLimit">The most bytes of ground that are kept. By default 256 MiB.</param>
        /// <param name="onCallingThread">Keeps all work on the thread that asks, for a game with a job system of its own.</param>
        /// <param name="token">It stops the opening.</param>
        public World(Job job, long cacheLimit = -1, bool onCallingThread = false, CancellationToken token = default(CancellationToken))
        {
            if (job == null) throw new ArgumentNullException(nameof(job));
            Native.WorldHandle opened = null;
            uint flags = onCallingThread ? 1u : 0u;
            job.Warn(Native.Run(token, control => Native.heightmap_world_open(job.Handle, cacheLimit, flags, control, out opened)));
            handle = opened;
            Native.Check(Native.heightmap_world_describe(handle, out Native.WorldInfo info));
            Width = info.Width;
            Height = info.Height;
            OriginX = info.OriginX;
            OriginZ = info.OriginZ;
            SpacingX = info.SpacingX;
            SpacingZ = info.SpacingZ;
            Lowest = info.Lowest;
            Highest = info.Highest;
            SeaLevel = info.SeaLevel;
            TextureNames = Names(0, info.TextureCount);
            ThingNames = Names(1, info.ThingCount);
            BiomeNames = Names(2, info.BiomeCount);
        }

        /// <summary>
        /// Makes <c>size</c> by <c>size</c> cells that are 2^level of the map's apart. Chunks count from the map's first cell, and
        /// share their borders. With a <c>maxError</c>, the mesh has only enough vertices to lie within that height of the ground.
        /// </summary>
        public Chunk GetChunk(int column, int row, int size = 129, int level = 0, Parts parts = Parts.None, double maxError = 0,
            CancellationToken token = default(CancellationToken))
        {
            Native.ChunkHandle chunk = null;
            Native.Run(token, control => Native.heightmap_world_chunk(handle, column, row, size, level, parts, maxError, control, out chunk));
            using (chunk) return new Chunk(chunk, parts);
        }

        /// <summary>How many such chunks the map has.</summary>
        public void ChunkCounts(out int columns, out int rows, int size = 129, int level = 0) =>
            Native.Check(Native.heightmap_world_chunk_counts(handle, size, level, out columns, out rows));

        /// <summary>Which of them holds a place.</summary>
        public void ChunkAt(double x, double z, out int column, out int row, int size = 129, int level = 0) =>
            Native.Check(Native.heightmap_world_chunk_at(handle, x, z, size, level, out column, out row));

        /// <summary>On the triangles of level 0.</summary>
        public float HeightAt(double x, double z)
        {
            Native.Check(Native.heightmap_world_height_at(handle, x, z, out float height));
            return height;
        }

        /// <summary>The same for many places, in any order: each one's x, and then its z.</summary>
        public float[] HeightsAt(double[] places, CancellationToken token = default(CancellationToken))
        {
            if (places == null || places.Length % 2 != 0) throw new ArgumentException("each has an x and a z", nameof(places));
            var heights = new float[places.Length / 2];
            UIntPtr count = (UIntPtr)heights.Length, capacity = (UIntPtr)(4L * heights.Length);
            Native.Run(token, control => Native.heightmap_world_heights_at(handle, places, count, control, heights, capacity));
            return heights;
        }

        /// <summary>The height of the sea, a lake or a river, if there is one.</summary>
        public float? WaterAt(double x, double z)
        {
            Native.Check(Native.heightmap_world_water_at(handle, x, z, out float surface));
            return float.IsNaN(surface) ? (float?)null : surface;
        }

        /// <summary>Calls that are under way finish first.</summary>
        public void Dispose() => handle.Dispose();

        string[] Names(int list, int count) => Enumerable.Range(0, count)
            .Select(index => Native.ReadText((buffer, capacity, size) => Native.heightmap_world_name(handle, list, index, buffer, capacity, size)))
            .ToArray();
    }

    /// <summary>The functions of heightmap.h.</summary>
    static class Native
    {
#if (UNITY_IOS || UNITY_WEBGL) && !UNITY_EDITOR
        const string Library = "__Internal";
#else
        const string Library = "heightmap";
#endif
        const CallingConvention C = CallingConvention.Cdecl;
        const int Ok = 0, ShortBuffer = 3, IoError = 4, Cancelled = 5;

        internal abstract class Handle : SafeHandle
        {
            protected Handle() : base(IntPtr.Zero, true) { }
            public override bool IsInvalid => handle == IntPtr.Zero;
        }

        internal sealed class FilesHandle : Handle
        {
            public FilesHandle() { }
            protected override bool ReleaseHandle() { heightmap_files_free(handle); return true; }
        }

        internal sealed class ControlHandle : Handle
        {
            public ControlHandle() { }
            protected override bool ReleaseHandle() { heightmap_control_free(handle); return true; }
        }

        internal sealed class ChunkHandle : Handle
        {
            public ChunkHandle() { }
            protected override bool ReleaseHandle() { heightmap_chunk_free(handle); return true; }
        }

        internal sealed class JobHandle : Handle
        {
            public JobHandle() { }
            protected override bool ReleaseHandle() { heightmap_job_free(handle); return true; }
        }

        internal sealed class WorldHandle : Handle
        {
            public WorldHandle() { }
            protected override bool ReleaseHandle() { heightmap_world_free(handle); return true; }
        }

        [StructLayout(LayoutKind.Sequential)]
        internal struct ChunkInfo
        {
            public double OriginX, OriginZ, SpacingX, SpacingZ, MeshX, MeshY, MeshZ;
            public int Width, Height;
        }

        [StructLayout(LayoutKind.Sequential)]
        internal struct WorldInfo
        {
            public double OriginX, OriginZ, SpacingX, SpacingZ;
            public float Lowest, Highest, SeaLevel;
            public int Width, Height, TextureCount, ThingCount, BiomeCount;
        }

        /// <summary>A function that fills a buffer. The size is an array of one, which a lambda can pass on.</summary>
        internal delegate int Fill(IntPtr buffer, UIntPtr capacity, UIntPtr[] size);

        internal static void Check(int status)
        {
            if (status == Ok) return;
            IntPtr text = heightmap_last_error();
            var bytes = Enumerable.Range(0, int.MaxValue).Select(index => Marshal.ReadByte(text, index)).TakeWhile(own => own != 0);
            string message = Encoding.UTF8.GetString(bytes.ToArray());
            if (status == IoError) throw new IOException(message);
            throw new HeightmapException(message);
        }

        /// <summary>For a function that takes a control. Gives its warnings.</summary>
        internal static string Run(CancellationToken token, Func<ControlHandle, int> work)
        {
            Check(heightmap_control_new(out ControlHandle control));
            using (control)
            using (token.Register(() => heightmap_control_cancel(control)))
            {
                int status = work(control);
                if (status == Cancelled) throw new OperationCanceledException(token);
                Check(status);
                return ReadText((buffer, capacity, size) => heightmap_control_warnings(control, buffer, capacity, size));
            }
        }

        internal static T[] Read<T>(Fill fill) where T : struct
        {
            var size = new UIntPtr[1];
            int status = fill(IntPtr.Zero, UIntPtr.Zero, size);
            Check(status == ShortBuffer ? Ok : status);
            long itemSize = Marshal.SizeOf<T>();
            var values = new T[(long)size[0].ToUInt64() / itemSize];
            GCHandle pinned = GCHandle.Alloc(values, GCHandleType.Pinned);
            try
            {
                Check(fill(pinned.AddrOfPinnedObject(), (UIntPtr)(values.LongLength * itemSize), null));
                return values;
            }
            finally
            {
                pinned.Free();
            }
        }

        internal static string ReadText(Fill fill)
        {
            byte[] bytes = Read<byte>(fill);
            return Encoding.UTF8.GetString(bytes, 0, bytes.Length - 1);
        }

        internal static byte[] Utf8(string text)
        {
            if (text == null) throw new ArgumentNullException(nameof(text));
            if (text.IndexOf('\0') >= 0) throw new HeightmapException("the text has a zero character");
            return Encoding.UTF8.GetBytes(text + '\0');
        }

        /// <summary>For none, a handle that is null.</summary>
        internal static FilesHandle FilesOf(IReadOnlyDictionary<string, byte[]> contents)
        {
            if (contents == null) return new FilesHandle();
            Check(heightmap_files_new(out FilesHandle files));
            foreach (KeyValuePair<string, byte[]> file in contents)
            {
                if (file.Value == null) throw new ArgumentNullException(file.Key);
                Check(heightmap_files_add(files, Utf8(file.Key), file.Value, (UIntPtr)file.Value.LongLength));
            }
            return files;
        }

        internal static Dictionary<string, byte[]> ContentsOf(FilesHandle files)
        {
            Check(heightmap_files_count(files, out int count));
            return Enumerable.Range(0, count)
                .Select(index => ReadText((buffer, capacity, size) => heightmap_files_name(files, index, buffer, capacity, size)))
                .ToDictionary(name => name, name => Read<byte>((buffer, capacity, size) => heightmap_files_read(files, Utf8(name), buffer, capacity, size)));
        }

        [DllImport(Library, CallingConvention = C)]
        internal static extern IntPtr heightmap_last_error();
        [DllImport(Library, CallingConvention = C)]
        internal static extern void heightmap_files_free(IntPtr files);
        [DllImport(Library, CallingConvention = C)]
        internal static extern void heightmap_control_free(IntPtr control);
        [DllImport(Library, CallingConvention = C)]
        internal static extern void heightmap_chunk_free(IntPtr chunk);
        [DllImport(Library, CallingConvention = C)]
        internal static extern void heightmap_job_free(IntPtr job);
        [DllImport(Library, CallingConvention = C)]
        internal static extern void heightmap_world_free(IntPtr world);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_files_new(out FilesHandle files);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_files_add(FilesHandle files, byte[] name, byte[] bytes, UIntPtr size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_files_count(FilesHandle files, out int count);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_files_name(FilesHandle files, int index, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_files_read(FilesHandle files, byte[] name, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_control_new(out ControlHandle control);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_control_cancel(ControlHandle control);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_control_warnings(ControlHandle control, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_chunk_describe(ChunkHandle chunk, out ChunkInfo info);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_chunk_read(ChunkHandle chunk, int list, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_parse(byte[] text, FilesHandle imports, out JobHandle job);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_read(byte[] path, FilesHandle imports, out JobHandle job);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_warnings(JobHandle job, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_json(JobHandle job, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_generate(JobHandle job, ControlHandle control, out ChunkHandle map);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_job_export(JobHandle job, byte[] exports, ControlHandle control, out FilesHandle files);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_open(JobHandle job, long cacheLimit, uint flags, ControlHandle control, out WorldHandle world);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_describe(WorldHandle world, out WorldInfo info);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_name(WorldHandle world, int names, int index, IntPtr buffer, UIntPtr capacity, [Out] UIntPtr[] size);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_chunk(WorldHandle world, int column, int row, int side, int level, Parts parts, double maxError, ControlHandle control, out ChunkHandle chunk);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_chunk_counts(WorldHandle world, int side, int level, out int columns, out int rows);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_chunk_at(WorldHandle world, double x, double z, int side, int level, out int column, out int row);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_height_at(WorldHandle world, double x, double z, out float height);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_heights_at(WorldHandle world, double[] places, UIntPtr count, ControlHandle control, [Out] float[] heights, UIntPtr capacity);
        [DllImport(Library, CallingConvention = C)]
        internal static extern int heightmap_world_water_at(WorldHandle world, double x, double z, out float surface);
    }
}
