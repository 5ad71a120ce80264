using System.CommandLine;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Reading;

namespace IngestStudio.Commands;

/// <summary>The overrides that every reading command takes.</summary>
internal sealed class ReadFlags
{
    private readonly Option<bool?> _header = new("--header")
    {
        Description = "Whether the first row names the columns.",
        HelpName = "true|false",
        Arity = ArgumentArity.ExactlyOne,
    };
    private readonly Option<string> _delimiter = Text("--delimiter", @"What separates fields, such as ; or \t or 0x1F.");
    private readonly Option<string> _terminator = Text("--row-terminator", "What ends a row, if it is not a line end.");
    private readonly Option<string> _quote = Text("--quote", "The quote character; empty for none.");
    private readonly Option<string> _escape = Text("--escape", "The escape character; empty if quotes are doubled.");
    private readonly Option<string> _encoding = Text("--encoding", "Such as utf-8, utf-16le or windows-1252.");
    private readonly Option<int?> _skipRows = new("--skip-rows")
    {
        Description = "How many lines come before the header or the first row.",
        HelpName = "N",
    };
    private readonly Option<string> _schema = Text("--schema", "Declared columns: \"id long not null, price decimal(9,2)\".");
    private readonly Option<string> _rowTag = Text("--row-tag", "The XML element that makes a row, or the JSON array whose items do.");
    private readonly Option<string> _sheet = Text("--sheet", "The sheet of a workbook.");
    private readonly Option<bool> _flatten = new("--flatten")
    {
        Description = "Lift struct fields into columns and explode the first array into rows.",
    };
    private readonly Option<string> _explode = Text("--explode", "Flatten, exploding these arrays: lines,lines.taxes; or - for none.");
    private readonly Option<bool> _keepEmpty = new("--keep-empty")
    {
        Description = "When flattening, keep a row whose array is empty, with nulls.",
    };
    private readonly Option<string> _recipe = new("--recipe")
    {
        Description = "A repair recipe that was exported from the studio.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _ignoreSaved = new("--ignore-saved")
    {
        Description = "Ignore the choices that were saved in the studio.",
    };
    private readonly VersionFlags _version;

    public ReadFlags(Command command)
    {
        _version = new VersionFlags(command);
        foreach (var option in new Option[] { _header, _delimiter, _terminator, _quote, _escape, _encoding, _skipRows, _schema, _rowTag,
            _sheet, _flatten, _explode, _keepEmpty, _recipe })
        {
            command.Options.Add(option);
        }

        command.Options.Add(_ignoreSaved);
    }

    /// <param name="repairs">Adds the suggested repairs, after those of a recipe.</param>
    /// <exception cref="OptionException">A flag's value is wrong.</exception>
    public ReadOptions Bind(ParseResult parsed, bool repairs = false)
    {
        var recipe = parsed.GetValue(_recipe) is { } file ? ReadRecipe(file) : null;
        var options = _version.Bind(parsed) with
        {
            HasHeader = parsed.GetValue(_header),
            Delimiter = Marks.Parse(parsed.GetValue(_delimiter)),
            RowTerminator = Marks.Parse(parsed.GetValue(_terminator)),
            Quote = Marks.Parse(parsed.GetValue(_quote)),
            Escape = Marks.Parse(parsed.GetValue(_escape)),
            Encoding = parsed.GetValue(_encoding),
            SkipRows = parsed.GetValue(_skipRows),
            Schema = parsed.GetValue(_schema),
            RowTag = parsed.GetValue(_rowTag),
            KeepEmpty = parsed.GetValue(_keepEmpty) ? true : null,
            Sheet = parsed.GetValue(_sheet),
            Flatten = parsed.GetValue(_explode) ?? (parsed.GetValue(_flatten) ? "" : null),
            Recipe = repairs ? recipe.WithSuggested() : recipe,
            Rules = parsed.GetValue(_ignoreSaved) ? null : SavedRules(),
        };
        options.Validate();
        return options;
    }

    private static Option<string> Text(string name, string description) => new(name) { Description = description, HelpName = "TEXT" };

    public static ChoiceRules? SavedRules() => ChoiceTable.StampOf(StudioOptions.DefaultHome) is null
        ? null
        : new ChoiceRules(ChoiceTable.Read(StudioOptions.DefaultHome), ChoiceRules.LocalPathsOf)
        {
            OnFirstUse = choice => Output.Warn($"{choice.Notice(choice.Location)} --ignore-saved reads without them."),
        };

    private static Recipe ReadRecipe(string file)
    {
        try
        {
            return Recipes.Parse(File.ReadAllText(file), file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new OptionException($"{file}: this is not a recipe. {error.Message}");
        }
    }
}
