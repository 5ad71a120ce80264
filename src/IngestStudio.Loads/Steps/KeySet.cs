using System.IO.MemoryMappedFiles;

namespace IngestStudio.Loads.Steps;

/// <summary>
/// A set of 128-bit key hashes, by open addressing. A large one lies in a temporary file, so the system can page it out.
/// Two of a billion keys share a hash with a chance below 10⁻²⁰.
/// </summary>
internal sealed class KeySet : IDisposable
{
    private const int SlotBytes = 16;
    private const long MostSlotsInMemory = 1 << 21;

    private Slots _slots = new(1 << 12);
    private long _count;

    /// <summary>False if the key was there.</summary>
    public bool Add(UInt128 hash)
    {
        if (_count * 10 >= _slots.Count * 7)
            Grow();

        // Zero marks a free slot.
        var isNew = Insert(_slots, hash | UInt128.One);
        _count += isNew ? 1 : 0;
        return isNew;
    }

    public void Dispose() => _slots.Dispose();

    private static bool Insert(Slots slots, UInt128 hash)
    {
        for (var slot = (long)(ulong)(hash >> 64) & (slots.Count - 1); slots[slot] is var held
            && held != hash; slot = (slot + 1) & (slots.Count - 1))
        {
            if (held != UInt128.Zero)
                continue;
            slots[slot] = hash;
            return true;
        }

        return false;
    }

    private void Grow()
    {
        using var old = _slots;
        _slots = new Slots(old.Count * 2);
        for (var slot = 0L; slot < old.Count; slot++)
        {
            if (old[slot] is var hash && hash != UInt128.Zero)
                Insert(_slots, hash);
        }
    }

    private sealed class Slots : IDisposable
    {
        private readonly UInt128[]? _array;
        private readonly MemoryMappedFile? _file;
        private readonly MemoryMappedViewAccessor? _view;

        public Slots(long count)
        {
            Count = count;
            if (count <= MostSlotsInMemory)
            {
                _array = new UInt128[count];
                return;
            }

            // Reserving the space makes a full disk an error here, rather than a crash on a later write.
            var options = new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.ReadWrite,
                Options = FileOptions.DeleteOnClose,
                PreallocationSize = count * SlotBytes,
            };
            var stream = new FileStream(Path.Join(Path.GetTempPath(), Path.GetRandomFileName()), options);
            _file = MemoryMappedFile.CreateFromFile(
                stream, null, count * SlotBytes, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false);
            _view = _file.CreateViewAccessor();
        }

        public long Count { get; }

        public UInt128 this[long slot]
        {
            get => _array?[slot] ?? _view!.SafeMemoryMappedViewHandle.Read<UInt128>((ulong)slot * SlotBytes);
            set
            {
                _array?[slot] = value;
                _view?.SafeMemoryMappedViewHandle.Write((ulong)slot * SlotBytes, value);
            }
        }

        public void Dispose()
        {
            // Closing the handle first skips the flush of data that nobody will read.
            _view?.SafeMemoryMappedViewHandle.Dispose();
            _view?.Dispose();
            _file?.Dispose();
        }
    }
}
