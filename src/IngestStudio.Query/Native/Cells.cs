using System.Runtime.InteropServices;

namespace IngestStudio.Query.Native;

/// <summary><c>duckdb_string_t</c>: short values follow the length, padded with zeros; longer ones lie elsewhere.</summary>
[StructLayout(LayoutKind.Explicit, Size = 16)]
internal unsafe struct StringCell
{
    public const int MostInlined = 12;

    [FieldOffset(0)]
    public int Length;

    [FieldOffset(4)]
    public fixed byte Inlined[MostInlined];

    [FieldOffset(8)]
    public byte* Elsewhere;
}

/// <summary><c>duckdb_list_entry</c>.</summary>
internal readonly record struct ListCell(long Offset, long Length);
