using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Some bytes and a number, to be looked up together. The bytes must stay where they are meanwhile.</summary>
internal readonly unsafe struct Name
{
    /// <summary>So many bytes are read at a name's start, however short it is.</summary>
    public const int Reach = 16;

    /// <summary>In the tail of a name that does not fit in its two words. Its head is then a hash.</summary>
    public const ulong IsLong = 1UL << 63;

    public readonly ulong Head, Tail;
    public readonly byte* Start;
    public readonly int Length, Tag;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Name(byte* start, int length, int tag = 0)
    {
        Start = start;
        Length = length;
        Tag = tag;
        if (length >= Reach)
        {
            Head = HashOf(new ReadOnlySpan<byte>(start, length));
            Tail = IsLong;
            return;
        }
        Vector128<ulong> words = (Vector128.Load(start).AsSByte()
            & Vector128.LessThan(Vector128<sbyte>.Indices, Vector128.Create((sbyte)length))).AsUInt64();
        Head = words[0];
        Tail = words[1] | (ulong)length << 56;
    }

    public ReadOnlySpan<byte> Bytes => new(Start, Length);

    /// <summary>The same in every process.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong HashOf(ReadOnlySpan<byte> bytes)
    {
        ulong hash = SeededRandom.Mix((ulong)bytes.Length), last = 0;
        for (; bytes.Length >= 8; bytes = bytes[8..])
            hash = SeededRandom.Mix(hash ^ BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte next in bytes)
            last = last << 8 | next;
        return SeededRandom.Mix(hash ^ last);
    }
}

/// <summary>
/// Numbers names from 0 as they turn up on any thread. Finding a known one takes no lock, allocates nothing and, if
/// it is short, touches one slot: in a shuffled file that is the one cache miss of a row.
/// </summary>
internal sealed unsafe class NameTable
{
    /// <summary>Few enough that those of a million people are large enough for huge pages.</summary>
    private const int ShardBits = 3;

    private readonly Shard[] shards = new Shard[1 << ShardBits];
    private readonly StrongBox<int> count = new();

    public NameTable()
    {
        for (int shard = 0; shard < shards.Length; shard++)
            shards[shard] = new Shard();
    }

    public int Count => count.Value;

    /// <summary>The name's number, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(in Name name)
    {
        ulong hash = Spread(name.Head, name.Tail, name.Tag);
        return shards[hash >> 64 - ShardBits].Find(name, hash);
    }

    /// <summary>The name's number. Of all the threads that ask, one hears that it is new.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Add(Name name, out bool isNew)
    {
        ulong hash = Spread(name.Head, name.Tail, name.Tag);
        Shard shard = shards[hash >> 64 - ShardBits];
        lock (shard.Gate)
        {
            int number = shard.Find(name, hash);
            isNew = number < 0;
            if (isNew)
                shard.Add(name, number = Interlocked.Increment(ref count.Value) - 1);
            return number;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindOrAdd(in Name name) => Find(name) is >= 0 and int number ? number : Add(name, out _);

    /// <summary>Starts fetching the name's slot from memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(in Name name)
    {
        if (!Sse.IsSupported)
            return;
        ulong hash = Spread(name.Head, name.Tail, name.Tag);
        Slot[] slots = shards[hash >> 64 - ShardBits].Slots;
        byte* slot = (byte*)Unsafe.AsPointer(ref slots[FirstSlot(hash, slots)]);
        Sse.Prefetch0(slot);
        Sse.Prefetch0(slot + 2 * sizeof(Slot) - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong head, ulong tail, int tag)
    {
        ulong hash = head * 0x9E37_79B9_7F4A_7C15 + (tail ^ tail >> 32) * 0xC2B2_AE3D_27D4_EB4F + (uint)tag;
        return (hash ^ hash >> 32) * 0xBF58_476D_1CE4_E5B9;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstSlot(ulong hash, Slot[] slots) =>
        (int)((hash << ShardBits >> 32) * (ulong)slots.Length >> 32);

    private struct Slot
    {
        /// <summary>The tail of a long name also says where its bytes are.</summary>
        public ulong Head, Tail;
        public int Tag;

        /// <summary>The number plus 1. It is written last, so a reader that sees it sees the rest.</summary>
        public volatile int Taken;
    }

    private sealed class Shard
    {
        public volatile Slot[] Slots = new Slot[8];

        // Each long name's length, and then its bytes.
        private volatile byte[] longNames = [];
        private int names, longBytes;

        public Lock Gate { get; } = new();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Find(in Name name, ulong hash)
        {
            Slot[] slots = Slots;
            for (int at = FirstSlot(hash, slots); ; at = at + 1 & slots.Length - 1)
            {
                ref Slot slot = ref slots[at];
                int taken = slot.Taken;
                if (taken == 0 || slot.Head == name.Head && slot.Tag == name.Tag
                    && (name.Tail < Name.IsLong ? slot.Tail == name.Tail : Spells(slot.Tail, name.Bytes)))
                {
                    return taken - 1;
                }
            }
        }

        public void Add(Name name, int number)
        {
            // A small table is kept sparse, since a second probe costs more than the room.
            if (++names > (Slots.Length <= 2048 ? Slots.Length / 4 : Slots.Length / 8 * 5))
                Grow();
            Put(Slots, name.Head, name.Tail < Name.IsLong ? name.Tail : Keep(name.Bytes), name.Tag, number + 1);
        }

        private static void Put(Slot[] slots, ulong head, ulong tail, int tag, int taken)
        {
            int at = FirstSlot(Spread(head, Math.Min(tail, Name.IsLong), tag), slots);
            while (slots[at].Taken != 0)
                at = at + 1 & slots.Length - 1;
            (slots[at].Head, slots[at].Tail, slots[at].Tag) = (head, tail, tag);
            slots[at].Taken = taken;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Grow()
        {
            Slot[] larger = LargeMemory.Allocate<Slot>(2 * Slots.Length);
            Array.Clear(larger);
            foreach (Slot slot in Slots)
            {
                if (slot.Taken != 0)
                    Put(larger, slot.Head, slot.Tail, slot.Tag, slot.Taken);
            }
            Slots = larger;
        }

        private ulong Keep(ReadOnlySpan<byte> bytes)
        {
            int start = longBytes;
            longBytes = checked(start + sizeof(int) + bytes.Length);
            if (longBytes > longNames.Length)
            {
                byte[] larger = new byte[Math.Min(2L * longBytes, Array.MaxLength)];
                longNames.CopyTo(larger, 0);
                longNames = larger;
            }
            BinaryPrimitives.WriteInt32LittleEndian(longNames.AsSpan(start), bytes.Length);
            bytes.CopyTo(longNames.AsSpan(start + sizeof(int)));
            return Name.IsLong | (uint)start;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool Spells(ulong tail, ReadOnlySpan<byte> bytes)
        {
            if (tail < Name.IsLong)
                return false;
            ReadOnlySpan<byte> kept = longNames.AsSpan((int)tail);
            return kept.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(kept)).SequenceEqual(bytes);
        }
    }
}
