using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Components.Doctor;

/// <summary>Changes a tab's settings and recipe, with undo and redo.</summary>
public sealed class OptionHistory(Func<ReadOptions> current, Action<ReadOptions> show)
{
    private readonly Stack<ReadOptions> _done = [];
    private readonly Stack<ReadOptions> _undone = [];

    internal ReadOptions Current => current();

    internal Recipe Recipe => Current.Recipe ?? Recipe.Empty;

    internal bool CanUndo => _done.Count > 0 || !Recipe.IsEmpty;

    internal bool CanRedo => _undone.Count > 0;

    internal void Choose(ReadOptions options)
    {
        if (options == Current)
            return;
        _done.Push(Current);
        _undone.Clear();
        show(options);
    }

    internal void Use(IEnumerable<RepairStep> steps) => Choose(With(steps));

    internal void Add(params IReadOnlyList<RepairStep> steps) => Use(Recipe.Steps.Except(steps).Concat(steps));

    /// <summary>After a reload only the recipe is left, so undoing then takes off its last line.</summary>
    internal void Undo()
    {
        if (!CanUndo)
            return;
        _undone.Push(Current);
        show(_done.TryPop(out var before) ? before : With(Recipe.Steps.Except(RecipeText.Lines(Recipe)[^1].Steps)));
    }

    internal void Redo()
    {
        if (!_undone.TryPop(out var next))
            return;
        _done.Push(Current);
        show(next);
    }

    /// <summary>For when the choices have become part of the file, or of what is saved for it.</summary>
    internal void Reset()
    {
        _done.Clear();
        _undone.Clear();
        show(new ReadOptions { Flatten = Current.Flatten, KeepEmpty = Current.KeepEmpty });
    }

    private ReadOptions With(IEnumerable<RepairStep> steps) =>
        Current with { Recipe = new Recipe { Steps = [.. steps] } is { IsEmpty: false } recipe ? recipe : null };
}
