// The C# binding beside the engine's own files.

using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Heightmap;

static class Test
{
    static void Expect(bool holds, string what)
    {
        if (!holds) throw new Exception("wrong: " + what);
    }

    static void Fails<T>(Action work, string words) where T : Exception
    {
        try { work(); }
        catch (T error) when (error.Message.Contains(words)) { return; }
        throw new Exception("no failure with " + words);
    }

    static bool IsFile(float[] values, string name) => values.SelectMany(BitConverter.GetBytes).SequenceEqual(File.ReadAllBytes(name));

    static void Main()
    {
        var imports = new Dictionary<string, byte[]> { ["start.r16"] = File.ReadAllBytes("start.r16") };
        var job = new Job(File.ReadAllText("job.json"), imports);
        Expect(IsFile(Job.FromFile("job.json").Generate().Heights, "map.f32"), "the map");
        Expect(job.Export().Count(file => file.Value.SequenceEqual(File.ReadAllBytes("map" + file.Key))) == 8, "exports");
        Expect(job.Export("[\"glb\"]").Keys.SequenceEqual(new[] { ".glb", ".heightmap" }) && job.ToJson().Contains("lapse_rate"), "glb");

        var world = new World(job, onCallingThread: true);
        job.Dispose();
        Expect(world.Width == 65 && world.Height == 49 && world.OriginZ == -240 && world.SpacingX == 10 && world.Highest > 50, "world");
        Expect(world.TextureNames[0] == "größe" && world.BiomeNames.Count == 13, "names");
        Chunk chunk = world.GetChunk(0, 0, parts: (Parts)255);
        Expect(IsFile(chunk.Heights, "map.f32") && IsFile(chunk.Rainfall, "map.rainfall.f32"), "cells");
        Expect(chunk.Splat.Sum(own => own) == 255 * 65 * 49 && chunk.Normals.Length == 3 * chunk.Water.Length, "weights");
        Expect(chunk.Mesh.Positions[3 * 70 + 1] == chunk.Heights[70] && chunk.Mesh.Indices.Max() == 65 * 49 - 1, "mesh");
        var table = File.ReadLines("map.scatter.csv").Skip(1).Select(line => line.Split(','))
            .ToDictionary(own => Convert.ToDouble(own[1], CultureInfo.InvariantCulture) + " " + Convert.ToDouble(own[3], CultureInfo.InvariantCulture));
        Expect(table.Count == chunk.Things.Length && table.Count > 100, "the count of things");
        foreach (Thing thing in chunk.Things)
        {
            string[] line = table[thing.X + " " + thing.Z];
            var numbers = new[] { 2, 4, 5, 6 }.Select(column => float.Parse(line[column], CultureInfo.InvariantCulture));
            Expect(line[0] == world.ThingNames[thing.Kind] && numbers.SequenceEqual(new[] { thing.Y, thing.Yaw, thing.Scale, thing.Tilt }), "a thing");
            Expect(world.HeightsAt(new[] { thing.X, thing.Z })[0] == thing.Y && world.WaterAt(thing.X, thing.Z) == null, "its ground");
        }
        world.ChunkCounts(out int columns, out int rows, 17);
        Parallel.For(0, columns * rows, index =>
        {
            Chunk own = world.GetChunk(index % columns, index / columns, 17);
            Expect(own.Mesh == null && own.Heights[0] == world.HeightAt(own.OriginX, own.OriginZ), "threads");
        });

        Fails<HeightmapException>(() => new Job("{\"width\": 0, \"height\": 9}"), "map_width_in_cells");
        Fails<HeightmapException>(() => new Job("{}\0"), "zero");
        Fails<HeightmapException>(() => world.GetChunk(9, 0), "column: found 9");
        Fails<IOException>(() => Job.FromFile("größe.json"), "größe.json");
        Fails<OperationCanceledException>(() => world.GetChunk(0, 0, token: new CancellationToken(true)), "");
        Expect(new Job("{\"width\": 9, \"height\": 9, \"colour\": 1}").Warnings.Single().Contains("colour"), "warnings");
        world.Dispose();
        Fails<ObjectDisposedException>(() => world.HeightAt(0, 0), "");
    }
}
