using IngestStudio.Access;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Reading;

internal sealed record NamedRecipe(string Name, Recipe Recipe);

/// <summary>The recipes that were saved under a name. Calls block.</summary>
internal sealed class RecipeBook(IDbContextFactory<StudioDb> databases, Gate gate)
{
    private const int LongestName = 80;

    public IReadOnlyList<NamedRecipe> List()
    {
        using var db = databases.CreateDbContext();
        var records = db.Recipes.AsNoTracking().AsEnumerable().OrderBy(record => record.Name, StringComparer.OrdinalIgnoreCase);
        return [.. records.Select(record => new NamedRecipe(record.Name, Recipes.Parse(record.Document, record.Name)))];
    }

    /// <exception cref="OptionException">The name is not valid, or it is taken and <paramref name="replaces"/> is false.</exception>
    public void Save(string name, Recipe recipe, bool replaces = false) => gate.Run(Role.Engineer, "Save recipe", name, () =>
    {
        name = name.Trim();
        if (name.Length is 0 or > LongestName)
            throw new OptionException($"Enter a name of at most {LongestName} characters.");
        if (recipe.IsEmpty)
            throw new OptionException("The recipe has no steps.");
        databases.Transact(db =>
        {
            if (db.Recipes.Where(record => record.Name == name).ExecuteDelete() > 0 && !replaces)
                throw new OptionException($"There is already a recipe named {name}.");
            db.Recipes.Add(new RecipeRecord { Name = name, Document = recipe.ToJson() });
            return db.SaveChanges();
        });
    });

    public void Delete(string name) => gate.Run(Role.Engineer, "Delete recipe", name, () =>
        databases.Transact(db => db.Recipes.Where(record => record.Name == name).ExecuteDelete()));
}
