using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Numbers, identifiers and bytes to and from text. What reads text gives NULL where it cannot.</summary>
internal static class TextConversions
{
    private const string Digits = @"[+-]?(\d+\.?\d*|\.\d+)";
    private const string NotText = "The bytes are not UTF-8 text. CONVERT with style 1 or 2 gives their digits.";

    public static string Write(TypedSql value, int? style) => (value.Type, style ?? 0) switch
    {
        ({ IsTemporal: true }, _) => DateConversions.Write(value, style),
        ({ Kind: SqlKind.Bit }, _) => $"CAST(CAST({value.Sql} AS INTEGER) AS VARCHAR)",
        ({ IsMoney: true }, 0 or 1) => NumberFormats.Fixed(value.Sql, 2, hasThousands: style == 1),
        ({ Kind: SqlKind.Decimal } or { IsMoney: true }, _) when value.Type.Precision == value.Type.Scale =>
            $@"regexp_replace(CAST({value.Sql} AS VARCHAR), '^(-?)\.', '\10.')",
        ({ IsFloat: true }, >= 0 and <= 3) =>
            $"regexp_replace(printf('{style switch { 1 => "%.7e", 2 => "%.15e", 3 => "%.16e", _ => "%g" }}', {value.Sql}), "
                + @"'e([+-])(\d\d)$', 'e\10\2')",
        ({ IsBinary: true }, 0) => Fill(
            $"CASE WHEN $0 IS NOT NULL THEN coalesce(list_transform([$0], lambda bytes: try(decode(bytes)))[1], {Fail(NotText)}) END",
            value.Sql),
        ({ IsBinary: true }, 1) => $"('0x' || hex({value.Sql}))",
        ({ IsBinary: true }, 2) => $"hex({value.Sql})",
        ({ IsFloat: true } or { IsBinary: true }, _) => throw TSqlSyntax.Refusal($"Style {style} for {value.Type}"),
        ({ IsText: true }, _) => value.Sql,
        _ => $"CAST({value.Sql} AS VARCHAR)",
    };

    /// <summary>DuckDB alone would take 1.5 as an integer, and 1_000 or NaN as numbers.</summary>
    public static string Read(string text, SqlType target) => target switch
    {
        { IsInteger: true } => Number(text, @"[+-]?\d+", target, zero: "[+-]?"),
        { IsMoney: true } => Number($"regexp_replace({text}, '[$£€¥,]', '', 'g')", Digits, target, zero: @"[+-]?\.?"),
        { Kind: SqlKind.Decimal } => Number(text, Digits, target, zero: null),
        { IsFloat: true } => Number(text, $@"{Digits}([eE][+-]?\d+)?", target, zero: ""),
        { Kind: SqlKind.Bit } => Fill(
            "CASE lower(trim($0)) WHEN 'true' THEN true WHEN 'false' THEN false ELSE $1 <> 0 END", text, Read(text, SqlType.BigInt)),
        _ => Fill(
            @"CASE WHEN regexp_matches($0, '^\{?[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}') "
                + "THEN upper(left(ltrim($0, '{'), 36)) END", text),
    };

    public static string ToBinary(TypedSql value, SqlType target, int? style)
    {
        var digits = (value.Type, style ?? 0) switch
        {
            ({ IsBinary: true }, _) or ({ IsText: true, IsUnicode: false }, 0) => $"hex({value.Sql})",
            ({ Kind: SqlKind.UniqueIdentifier }, _) => SwapGuid($"replace({value.Sql}, '-', '')"),
            ({ IsInteger: true }, _) => LastBytes($"hex(CAST(CAST({value.Sql} AS BIT) AS BLOB))", target),
            ({ IsUnicode: true }, 0) => Fill(
                """
                array_to_string(list_transform(regexp_extract_all($0, '(?s).'), lambda letter: CASE WHEN unicode(letter) < 65536
                    THEN printf('%02X%02X', unicode(letter) % 256, unicode(letter) // 256)
                    ELSE printf('%02X%02X%02X%02X', (unicode(letter) - 65536) // 1024 % 256, 216 + (unicode(letter) - 65536) // 262144,
                        unicode(letter) % 256, 220 + unicode(letter) % 1024 // 256) END), '')
                """, value.Sql),
            ({ IsText: true }, 1 or 2) => Fill(
                $"CASE WHEN regexp_full_match($0, '{(style == 1 ? "0[xX]" : "")}([[:xdigit:]]{{2}})*') "
                    + $"THEN substr($0, {(style == 1 ? 3 : 1)}) END", value.Sql),
            _ => throw TSqlSyntax.Refusal($"Conversion from {value.Type} to {target}"),
        };
        return target.Length == SqlType.Max ? $"unhex({digits})"
            : target.Kind == SqlKind.Binary
                ? $"unhex(rpad({digits}, {2 * target.Length}, '0'))" : $"unhex(left({digits}, {2 * target.Length}))";
    }

    /// <summary>An identifier's first three groups are stored with their bytes reversed. This turns its 32 digits either way.</summary>
    public static string SwapGuid(string digits) =>
        $@"regexp_replace({digits}, '^(..)(..)(..)(..)(..)(..)(..)(..)', '\4\3\2\1\6\5\8\7')";

    /// <summary>A number is cut and padded on the left.</summary>
    private static string LastBytes(string digits, SqlType target) => target.Length == SqlType.Max
        ? digits
        : $"right(repeat('00', {(target.Kind == SqlKind.Binary ? target.Length : 0)}) || {digits}, {2 * target.Length})";

    /// <param name="zero">The text without a digit that counts as 0.</param>
    private static string Number(string text, string shape, SqlType target, string? zero) => Fill(
        $"CASE WHEN regexp_full_match($0, ' *{shape} *') THEN TRY_CAST($0 AS {target.Duck})"
        + (zero is null ? " END" : $" WHEN regexp_full_match($0, ' *{zero} *') THEN CAST(0 AS {target.Duck}) END"), text);
}
