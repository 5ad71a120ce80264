using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;
using IngestStudio.Query.Native;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Scanning;

/// <summary>
/// The table function through which DuckDB reads our datasets. DuckDB calls it on its own threads, and no exception may
/// cross back into it, so failures are handed to <see cref="Sources"/>.
/// </summary>
internal static unsafe class ScanFunction
{
    private const int GuessedBytesPerRow = 64;

    public static void Register(Sandbox sandbox, Sources sources)
    {
        var (function, text) = (Duck.CreateTableFunction(), DuckTypes.Create(DataType.Text));
        Duck.TableFunctionSetName(function, LakeAddress.ScanFunction);
        Duck.TableFunctionAddParameter(function, text);
        Duck.TableFunctionAddParameter(function, text);
        Duck.TableFunctionSupportsProjectionPushdown(function, 1);
        Duck.TableFunctionSetExtraInfo(function, Hold(sources), &Release);
        Duck.TableFunctionSetBind(function, &Bind);
        Duck.TableFunctionSetInit(function, &BeginScan);
        Duck.TableFunctionSetLocalInit(function, &BeginThread);
        Duck.TableFunctionSetFunction(function, &Fill);
        var failed = Duck.RegisterTableFunction(sandbox.Connection, function) != 0;
        Duck.DestroyLogicalType(ref text);
        Duck.DestroyTableFunction(ref function);
        if (failed)
            throw new QueryException("DuckDB could not be connected to the lake.");
    }

    private static nint Hold(object state) => GCHandle.ToIntPtr(GCHandle.Alloc(state));

    private static T Held<T>(nint handle) => (T)GCHandle.FromIntPtr(handle).Target!;

    private static string Argument(nint info, int index)
    {
        var value = Duck.BindGetParameter(info, index);

        // Asking for the text of a NULL would end the process.
        var text = Duck.IsNullValue(value) != 0 ? "" : Duck.TakeText(Duck.GetVarchar(value));
        Duck.DestroyValue(ref value);
        return text;
    }

    [UnmanagedCallersOnly]
    private static void Release(nint handle)
    {
        try
        {
            (Held<object>(handle) as IDisposable)?.Dispose();
        }
        catch (Exception)
        {
            // The scan is over, and a source that fails to close takes nothing from its result.
        }

        GCHandle.FromIntPtr(handle).Free();
    }

    [UnmanagedCallersOnly]
    private static void Bind(nint info)
    {
        var (sources, address) = (Held<Sources>(Duck.BindGetExtraInfo(info)), (LakeAddress?)null);
        try
        {
            var source = sources.Open(address = LakeAddress.Parse(Argument(info, 0)));
            var dataset = sources.Skipping(source.Dataset, Argument(info, 1));
            var names = DuckTypes.DistinctNames(dataset.Schema);
            for (var i = 0; i < names.Length; i++)
            {
                var type = DuckTypes.Create(dataset.Schema[i].Type);
                Duck.BindAddResultColumn(info, names[i], type);
                Duck.DestroyLogicalType(ref type);
            }

            Duck.BindSetCardinality(info, Math.Max(1, dataset.RowCount ?? (dataset.Bytes / GuessedBytesPerRow)), 0);
            Duck.BindSetBindData(info, Hold(new Binding(source, dataset)), &Release);
        }
        catch (Exception error)
        {
            Duck.BindSetError(info, sources.Fail(address, error));
        }
    }

    [UnmanagedCallersOnly]
    private static void BeginScan(nint info)
    {
        var (sources, (source, dataset)) = (Held<Sources>(Duck.InitGetExtraInfo(info)), Held<Binding>(Duck.InitGetBindData(info)));
        try
        {
            var columns = new int[Duck.InitGetColumnCount(info)];
            for (var i = 0; i < columns.Length; i++)
                columns[i] = (int)Duck.InitGetColumnIndex(info, i);
            var scan = new TableScan(source, dataset, columns, sources.Cancellation);
            Duck.InitSetMaxThreads(info, Math.Max(1, scan.SliceCount));
            Duck.InitSetInitData(info, Hold(scan), &Release);
        }
        catch (Exception error)
        {
            Duck.InitSetError(info, sources.Fail(source.Address, error));
        }
    }

    [UnmanagedCallersOnly]
    private static void BeginThread(nint info) => Duck.InitSetInitData(info, Hold(new ScanCursor()), &Release);

    [UnmanagedCallersOnly]
    private static void Fill(nint info, nint chunk)
    {
        var scan = Held<TableScan>(Duck.FunctionGetInitData(info));
        try
        {
            Duck.DataChunkSetSize(chunk, Held<ScanCursor>(Duck.FunctionGetLocalInitData(info)).Fill(scan, chunk));
        }
        catch (Exception error)
        {
            Duck.FunctionSetError(info, Held<Sources>(Duck.FunctionGetExtraInfo(info)).Fail(scan.Source.Address, error));
        }
    }

    private sealed record Binding(Source Source, Formats.Reading.Dataset Dataset);
}
