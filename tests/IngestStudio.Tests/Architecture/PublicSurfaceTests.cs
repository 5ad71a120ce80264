using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using IngestStudio.Tests.Compatibility;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Tests.Architecture;

/// <summary>Razor makes every component public, and with it the types of its parameters. Nothing else may be.</summary>
public sealed class PublicSurfaceTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly HashSet<Type> Exported =
        [.. Project.All.SelectMany(project => project.Assembly.GetExportedTypes()).Where(type => !IsGenerated(type))];

    [Fact]
    public void A_type_is_public_only_if_a_component_makes_it_so()
    {
        var needed = new HashSet<Type>();
        foreach (var component in Exported.Where(type => type.IsAssignableTo(typeof(IComponent)) || type.Name == "_Imports"))
            Need(component);
        Assert.Empty(Exported.Except(needed).Select(type => $"{type} can be internal"));

        void Need(Type? type)
        {
            if (type is null || !needed.Add(type))
                return;
            Type?[] parts = type.IsGenericType ? [type.GetGenericTypeDefinition(), .. type.GenericTypeArguments] : [type.GetElementType()];
            Type?[] shown = Exported.Contains(type) ? [type.BaseType, .. VisibleIn(type).SelectMany(TypesIn)] : [];
            Array.ForEach([.. parts, .. shown], Need);
        }
    }

    [Fact]
    public void What_is_public_outside_the_components_is_as_listed() => Fixtures.AssertSame("public-types.txt",
    [
        .. Exported.Where(type => !type.FullName!.StartsWith("IngestStudio.Components.", StringComparison.Ordinal))
            .OrderBy(type => type.FullName, StringComparer.Ordinal).SelectMany(Describe),
    ]);

    private static bool IsGenerated(Type type) => Regex.IsMatch(type.Namespace ?? "", "Migrations$|^OrleansCodeGen");

    /// <summary>Without accessors, and without what the compiler adds to a record.</summary>
    private static IEnumerable<MemberInfo> VisibleIn(Type type) => type.GetMembers(Declared).Where(member => member switch
    {
        PropertyInfo property => property.Name != "EqualityContract" && property.GetAccessors(nonPublic: true).Any(IsVisible),
        EventInfo @event => IsVisible(@event.AddMethod!),
        FieldInfo field => (field.IsPublic || field.IsFamily) && !field.IsSpecialName,
        MethodBase method => IsVisible(method) && !method.IsDefined(typeof(CompilerGeneratedAttribute))
            && (!method.IsSpecialName || method.IsConstructor || method.Name.StartsWith("op_", StringComparison.Ordinal)),
        _ => false,
    });

    private static bool IsVisible(MethodBase method) => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly;

    private static IEnumerable<Type> TypesIn(MemberInfo member) => member switch
    {
        PropertyInfo property => [property.PropertyType],
        EventInfo @event => [@event.EventHandlerType!],
        FieldInfo field => [field.FieldType],
        MethodInfo method => [method.ReturnType, .. method.GetParameters().Select(parameter => parameter.ParameterType)],
        _ => ((MethodBase)member).GetParameters().Select(parameter => parameter.ParameterType),
    };

    private static IEnumerable<string> Describe(Type type) => VisibleIn(type)
        .Select(member => (member, TypesIn(member).Select(NameOf).ToArray()) switch
        {
            (ConstructorInfo, var parameters) => $"  new({string.Join(", ", parameters)})",
            (MethodInfo, [var result, .. var parameters]) => $"  {member.Name}({string.Join(", ", parameters)}): {result}",
            _ when type.IsEnum => $"  {member.Name}",
            (_, var types) => $"  {member.Name}: {types[0]}",
        })
        .Order(StringComparer.Ordinal).Prepend($"{type.Namespace}.{NameOf(type)}");

    private static string NameOf(Type type) => Nullable.GetUnderlyingType(type) is { } value ? $"{NameOf(value)}?"
        : type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(NameOf))}>"
        : type.Name;
}
