// As walk.c.

using System;
using System.Diagnostics;
using System.Globalization;
using Heightmap;

static class Walk
{
    const int Steps = 100;

    static void Main(string[] arguments)
    {
        var world = new World(Job.FromFile(arguments[0]), onCallingThread: true);
        Parts parts = arguments[1] == "1" ? Parts.Water | Parts.Splat | Parts.Mesh : Parts.None;
        var watch = new Stopwatch();
        for (int step = -Steps; step < Steps; step++)
        {
            if (step == 0) watch.Start();
            world.GetChunk(4000 + step, 4000, parts: parts);
        }
        Console.WriteLine((watch.Elapsed.TotalSeconds / Steps).ToString(CultureInfo.InvariantCulture));
    }
}
