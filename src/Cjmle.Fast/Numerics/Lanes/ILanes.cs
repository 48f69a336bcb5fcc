namespace Cjmle.Fast.Numerics;

/// <summary>A vector of float32 lanes. Every kernel is written once over this, as a struct type argument.</summary>
internal unsafe interface ILanes<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    static abstract int Count { get; }

    static abstract implicit operator TLanes(float value);

    static abstract TLanes operator +(TLanes left, TLanes right);

    static abstract TLanes operator -(TLanes left, TLanes right);

    static abstract TLanes operator *(TLanes left, TLanes right);

    static abstract TLanes operator /(TLanes left, TLanes right);

    static abstract TLanes operator -(TLanes value);

    static abstract TLanes operator ^(TLanes left, TLanes right);

    static abstract TLanes operator |(TLanes left, TLanes right);

    static abstract TLanes operator <<(TLanes value, int bits);

    static abstract TLanes operator >>>(TLanes value, int bits);

    /// <summary>left × right + addend, fused where the hardware can.</summary>
    static abstract TLanes MultiplyAdd(TLanes left, TLanes right, TLanes addend);

    /// <summary>
    /// sum += weight × the vector at cells[offset]. In this form the compiler needs no moves between registers, which
    /// in a product would cost as much as the arithmetic.
    /// </summary>
    static abstract void AddVector(ref TLanes sum, TLanes weight, float* cells, nint offset);

    /// <summary>The same with the one float at cells[offset].</summary>
    static abstract void AddScalar(ref TLanes sum, TLanes weight, float* cells, nint offset);

    static abstract TLanes Min(TLanes left, TLanes right);

    static abstract TLanes Max(TLanes left, TLanes right);

    static abstract TLanes Abs(TLanes value);

    static abstract TLanes Sqrt(TLanes value);

    /// <summary>left &lt; right ? then : otherwise.</summary>
    static abstract TLanes IfLess(TLanes left, TLanes right, TLanes then, TLanes otherwise);

    /// <summary>left = right ? then : otherwise.</summary>
    static abstract TLanes IfEqual(TLanes left, TLanes right, TLanes then, TLanes otherwise);

    /// <summary>The value's sign bit ? then : otherwise.</summary>
    static abstract TLanes IfNegative(TLanes value, TLanes then, TLanes otherwise);

    static abstract bool AnyLess(TLanes left, TLanes right);

    static abstract float Sum(TLanes value);

    /// <summary>The m in [√½, √2) with value = m × 2^exponent.</summary>
    static abstract TLanes SplitExponent(TLanes value, out TLanes exponent);

    /// <summary>(words[lane] >> shift) &amp; mask, as floats.</summary>
    static abstract TLanes BitField(uint* words, int shift, uint mask);

    /// <summary>The number in each lane's two lowest bits, less 1.</summary>
    static abstract TLanes TwoBitsLessOne(TLanes words);

    /// <summary>offsets[lane] = stride × (entries[lane] >> shift).</summary>
    static abstract void RowOffsets(uint* entries, int shift, uint stride, uint* offsets);

    /// <summary>
    /// columns[c][lane] = table[offsets[lane] + c] for c below <paramref name="count"/>, a multiple of 4: loads and a
    /// transposition, which beat a hardware gather. It may read up to 32 bytes past a row.
    /// </summary>
    static abstract void Transpose(float* table, uint* offsets, nint count, TLanes* columns);

    /// <summary>In each group of four lanes, four cells from table + offsets[the group's first lane].</summary>
    static abstract TLanes Fours(float* table, uint* offsets);

    /// <summary>The same four cells in each group of four lanes.</summary>
    static abstract TLanes RepeatFour(float* cells);

    /// <summary>In each group of four lanes, the sums of that group in the four vectors.</summary>
    static abstract TLanes SumFours(TLanes first, TLanes second, TLanes third, TLanes fourth);
}
