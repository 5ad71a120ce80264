using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace IngestStudio.Formats.Text;

/// <summary>A sliding view of a file as UTF-8, whatever its encoding, that still knows the file's own byte offsets.</summary>
internal sealed class TextWindow : IDisposable
{
    private static readonly byte[] InvalidMark = Encoding.UTF8.GetBytes(TextEncoding.InvalidMark);

    private readonly Stream _source;
    private readonly Encoding? _encoding;
    private readonly Decoder? _decoder;
    private readonly long _end;
    private readonly int _chunk;
    private byte[] _buffer;
    private int _start;
    private int _length;
    private long _sourcePosition;

    // Positions count UTF-8 bytes since the window was opened.
    private long _bufferPosition;
    private long _endPosition = long.MaxValue;
    private (long Position, long Offset) _mapped;

    /// <param name="source">Stands at <paramref name="start"/>, and is disposed with the window.</param>
    /// <param name="end">The offset at which <see cref="IsPastEnd"/> turns true. Text beyond it can still be read.</param>
    public TextWindow(Stream source, TextEncoding encoding, long start, long end = long.MaxValue, int chunk = 64 << 10)
    {
        (_source, _sourcePosition, _end, _chunk, _mapped) = (source, start, end, chunk, (0, start));
        _encoding = encoding.IsUtf8 ? null : encoding.Create();
        _decoder = _encoding?.GetDecoder();
        _buffer = ArrayPool<byte>.Shared.Rent(chunk * 2);
        _endPosition = start >= end ? 0 : _endPosition;
    }

    /// <summary>No byte from this offset on is fetched.</summary>
    public long Ceiling { get; init; } = long.MaxValue;

    public Stream Source => _source;

    /// <summary>The text that has been fetched and not yet consumed. <see cref="Fill"/> moves it.</summary>
    public ReadOnlyMemory<byte> Memory => _buffer.AsMemory(_start, _length - _start);

    public ReadOnlySpan<byte> Span => _buffer.AsSpan(_start, _length - _start);

    /// <summary>Whether the file has no more than what has been fetched.</summary>
    public bool IsFinal { get; private set; }

    public bool IsPastEnd => _bufferPosition + _start >= _endPosition;

    /// <summary>False when no row in view needs <see cref="IsValid"/>.</summary>
    public bool MayBeInvalid { get; private set; }

    /// <summary>The file's byte offset of the start of <see cref="Span"/>.</summary>
    public long Offset
    {
        get
        {
            var passed = _buffer.AsSpan((int)(_mapped.Position - _bufferPosition).._start);
            var width = _encoding?.GetByteCount(Encoding.UTF8.GetString(passed)) ?? passed.Length;
            _mapped = (_bufferPosition + _start, _mapped.Offset + width);
            return _mapped.Offset;
        }
    }

    public bool IsValid(ReadOnlySpan<byte> text) => _encoding is null ? Utf8.IsValid(text) : text.IndexOf(InvalidMark) < 0;

    public void Advance(int count) => _start += count;

    /// <summary>Fetches more text, or finds the end of the file. False when neither is possible any more.</summary>
    public bool Fill()
    {
        // Growing with what is unread keeps the rescans of one long row linear.
        var wanted = Math.Min(Math.Max(_chunk, _length - _start), Ceiling - _sourcePosition);
        wanted = _sourcePosition < _end ? Math.Min(wanted, _end - _sourcePosition) : wanted;
        if (IsFinal || wanted <= 0)
            return false;
        MakeRoom((int)(_decoder is null ? wanted : (wanted * 3) + 16));
        var count = _decoder is null ? ReadDirectly((int)wanted) : ReadTranscoded(_decoder, (int)wanted);
        _sourcePosition += count;
        IsFinal = count < wanted;
        if (_sourcePosition == _end && _endPosition == long.MaxValue)
            _endPosition = _bufferPosition + _length;

        // The last character may be cut in two; the next fill checks it.
        var whole = IsFinal ? Span : Span[..(Span.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)];
        MayBeInvalid = !IsValid(whole) || Span.Length - whole.Length > 3;
        return true;
    }

    public void Dispose()
    {
        _source.Dispose();
        if (Interlocked.Exchange(ref _buffer, []) is { Length: > 0 } buffer)
            ArrayPool<byte>.Shared.Return(buffer);
    }

    private void MakeRoom(int extra)
    {
        _ = Offset;
        var (old, unread) = (_buffer, _length - _start);
        _buffer = unread + extra > old.Length ? ArrayPool<byte>.Shared.Rent(unread + extra) : old;
        old.AsSpan(_start, unread).CopyTo(_buffer);
        if (old != _buffer)
            ArrayPool<byte>.Shared.Return(old);
        (_bufferPosition, _start, _length) = (_bufferPosition + _start, 0, unread);
    }

    private int ReadDirectly(int wanted)
    {
        var count = _source.ReadAtLeast(_buffer.AsSpan(_length, wanted), wanted, throwOnEndOfStream: false);
        _length += count;
        return count;
    }

    private int ReadTranscoded(Decoder decoder, int wanted)
    {
        var (bytes, chars) = (ArrayPool<byte>.Shared.Rent(wanted), ArrayPool<char>.Shared.Rent(wanted + 4));
        var count = _source.ReadAtLeast(bytes.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
        var decoded = decoder.GetChars(bytes.AsSpan(0, count), chars, flush: count < wanted);
        _length += Encoding.UTF8.GetBytes(chars.AsSpan(0, decoded), _buffer.AsSpan(_length));
        ArrayPool<byte>.Shared.Return(bytes);
        ArrayPool<char>.Shared.Return(chars);
        return count;
    }
}
