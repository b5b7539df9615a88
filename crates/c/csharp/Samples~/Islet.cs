// Looks at the middle of an island, and writes a picture of it to islet.png. It needs no game engine:
//
//     cargo build --release -p heightmap-c
//     mcs crates/c/csharp/Samples~/Islet.cs crates/c/csharp/Runtime/Heightmap.cs -out:islet.exe
//     LD_LIBRARY_PATH=target/release mono islet.exe

using System;
using System.IO;
using System.Linq;
using Heightmap;

static class Islet
{
    static void Main()
    {
        using (var job = new Job("{\"width\": 513, \"height\": 513, \"seed\": 6, \"preset\": \"islet\"}"))
        using (var world = new World(job))
        {
            world.ChunkAt(0, 0, out int column, out int row);
            Chunk chunk = world.GetChunk(column, row, parts: Parts.Mesh | Parts.Things);
            Console.WriteLine($"the middle is {world.HeightAt(0, 0):F1} m high, on a mesh of {chunk.Mesh.Indices.Length / 3} triangles");
            foreach (var kind in chunk.Things.GroupBy(thing => world.ThingNames[thing.Kind]))
                Console.WriteLine($"{kind.Key}: {kind.Count()}");
            File.WriteAllBytes("islet.png", job.Export("[\"preview\"]")[".preview.png"]);
        }
    }
}
