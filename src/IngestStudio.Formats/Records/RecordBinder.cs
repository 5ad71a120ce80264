using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>Decides the bindings for a shape, and notes what the user should know about them.</summary>
/// <param name="declares">Whether the wanted types reject what does not fit, rather than widening.</param>
internal sealed class RecordBinder(string file, Recipe recipe, bool declares)
{
    private readonly List<Finding> _findings = [];

    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>Whether a column's reading waits for a value that settles it.</summary>
    public bool IsInDoubt { get; private set; }

    public RecordBinding.Struct BindFields(RecordShape shape, Schema? wanted, string prefix = "", bool isNullable = true)
    {
        var decimalComma = TypeInference.UsesDecimalComma(shape.Fields.Select(field => (field.Item ?? field).Profile));
        var own = new Schema(shape.Index.Names.Select(name => new Column(name, DataType.Text)));
        var matches = TypeUnion.Match(wanted ?? Schema.Empty, own);
        var fields = shape.Fields.Select(
            (field, i) => Bind(field, matches[i] < 0 ? null : wanted![matches[i]], prefix + own[i].Name, decimalComma));
        return new RecordBinding.Struct(shape.Index, [.. fields], isNullable);
    }

    private RecordBinding Bind(RecordShape shape, Column? wanted, string path, bool? decimalComma)
    {
        if (!declares || wanted?.Type.Kind is not (TypeKind.Struct or TypeKind.Array) || shape.HasTooManyFields
            || shape.Has(NodeKind.Untyped) || shape.Has(NodeKind.Group))
        {
            return Infer(shape, wanted, path, decimalComma);
        }

        // A stray value of another shape costs its record, and leaves the column as it was declared.
        var nested = wanted.Type.Kind switch
        {
            TypeKind.Struct when shape.Fields.Count > 0 => BindFields(shape, wanted.Type.Children, path + ".", wanted.IsNullable),
            TypeKind.Array when shape.Item is { } item =>
                new RecordBinding.List(Bind(item, wanted.Type.Children[0], path, decimalComma), wanted.IsNullable),
            _ => Blank(wanted.Type),
        };
        return nested with { IsDeclared = true };
    }

    private RecordBinding Infer(RecordShape shape, Column? wanted, string path, bool? decimalComma)
    {
        var isNullable = !declares || wanted?.IsNullable != false;
        if (shape.IsOnly(NodeKind.Group) && !shape.Repeats && wanted?.Type.Kind != TypeKind.Array)
            return Bind(shape.Item!, wanted, path, decimalComma);
        if (shape.Has(NodeKind.Object) && shape.Has(NodeKind.Untyped))
            shape = shape.WithTextAsField();
        var isObject = shape.IsOnly(NodeKind.Object) || (shape.Has(NodeKind.Object) && shape.Has(NodeKind.Untyped));
        var isList = shape.IsOnly(NodeKind.Array) || shape.IsOnly(NodeKind.Group);
        var isEmpty = shape.IsOnly(NodeKind.Null);
        if (isEmpty && wanted?.Type is { Kind: TypeKind.Struct or TypeKind.Array } nested)
            return Blank(nested);
        if (isObject && !isEmpty && shape is { Fields.Count: > 0, HasTooManyFields: false } && wanted?.Type.Kind is null or TypeKind.Struct)
            return BindFields(shape, wanted?.Type.Children, path + ".", isNullable);
        if (isList && !isEmpty && wanted?.Type.Kind is null or TypeKind.Array)
            return new RecordBinding.List(Bind(shape.Item!, wanted?.Type.Children[0], path, decimalComma), isNullable);

        wanted = wanted is { Type.IsNested: false } ? wanted : null;
        if ((shape.Has(NodeKind.Object) || shape.Item is not null) && (wanted is null || wanted.Type == DataType.Text))
        {
            if (wanted is null && !(isObject && shape.Fields.Count == 0))
            {
                _findings.Add(new Finding(FindingKind.VaryingShape, FindingEffect.Noted, file,
                    $"The shape of {CellText.Quote(path)} varies, so it is kept as JSON text.")
                {
                    Column = path,
                });
            }

            return new RecordBinding.JsonText(isNullable);
        }

        return BindScalar(shape, wanted, path, decimalComma);
    }

    /// <summary>For a place without values so far, which a table or another file has a type for.</summary>
    private RecordBinding Blank(DataType type)
    {
        var index = new FieldIndex();
        foreach (var field in type.Children)
            index.Add(field.Name);
        var children = type.Children.Select(field => Bind(new RecordShape(), field, field.Name, null)).ToList();
        return type.Kind == TypeKind.Array ? new RecordBinding.List(children[0], true) : new RecordBinding.Struct(index, children, true);
    }

    private RecordBinding.Scalar BindScalar(RecordShape shape, Column? wanted, string path, bool? decimalComma)
    {
        var isUntyped = shape.Has(NodeKind.Untyped);
        var inferred = shape switch
        {
            _ when isUntyped || shape.IsOnly(NodeKind.Null) => ColumnTyping.Decide(path, shape.Profile, null, decimalComma, recipe),
            _ when shape.IsOnly(NodeKind.Number) => TypeInference.InferJsonNumber(shape.Profile),
            _ when shape.IsOnly(NodeKind.Boolean) || (shape.IsOnly(NodeKind.String) && !shape.HasPlainStrings) =>
                TypeInference.Infer(shape.Profile),
            _ => new ColumnReading(DataType.Text),
        };
        if (wanted is not null && declares)
            return new(ColumnTyping.Decide(path, shape.Profile, wanted, isUntyped ? decimalComma : false, recipe), Only: null);
        if (wanted is not null && wanted.Type != inferred.Type && inferred.Doubt != Doubt.NoValues)
            inferred = inferred with { Type = wanted.Type, Doubt = Doubt.None };
        IsInDoubt |= inferred.Doubt is Doubt.DateOrder or Doubt.NumberStyle;
        if (isUntyped && TypeInference.Explain(file, path, shape.Profile, inferred, decimalComma) is { } remark)
            _findings.Add(remark);
        NodeKind? only = inferred.Type == DataType.Text ? null : isUntyped ? NodeKind.Untyped : inferred.Type.IsNumeric ? NodeKind.Number
            : inferred.Type.IsTemporal ? NodeKind.String : NodeKind.Boolean;
        return new(inferred, only);
    }
}
