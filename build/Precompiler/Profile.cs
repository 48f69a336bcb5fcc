using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Cjmle.Fast.Precompiler;

/// <summary>
/// A list of methods for the compiler to include, in its MIBC format: an assembly whose code names each by its token.
/// </summary>
internal static class Profile
{
    public static void Write(
        string path, IEnumerable<(MethodDefinition Method, TypeReference[] OfType, TypeReference[] OfMethod)> methods)
    {
        using var module = ModuleDefinition.CreateModule("Profile", ModuleKind.Dll);
        MethodDefinition index = AddMethod(module, "AssemblyDictionary"), group = AddMethod(module, "Methods");
        ILProcessor code = group.Body.GetILProcessor();
        foreach ((MethodDefinition method, TypeReference[] ofType, TypeReference[] ofMethod) in methods)
        {
            MethodReference named = module.ImportReference(method);
            if (ofType.Length > 0)
                named.DeclaringType = module.ImportReference(Instance(method.DeclaringType, ofType));
            if (ofMethod.Length > 0)
            {
                var instance = new GenericInstanceMethod(named);
                Array.ForEach(ofMethod, type => instance.GenericArguments.Add(module.ImportReference(type)));
                named = instance;
            }
            code.Emit(OpCodes.Ldtoken, named);
            code.Emit(OpCodes.Pop);
        }

        // A group counts for every compilation that has the assemblies in its name.
        code = index.Body.GetILProcessor();
        code.Emit(OpCodes.Ldstr, "System.Private.CoreLib;Cjmle.Fast;");
        code.Emit(OpCodes.Ldtoken, group);
        code.Emit(OpCodes.Pop);
        module.Write(path);
    }

    public static TypeReference Instance(TypeReference generic, TypeReference[] arguments)
    {
        var instance = new GenericInstanceType(generic);
        Array.ForEach(arguments, instance.GenericArguments.Add);
        return instance;
    }

    private static MethodDefinition AddMethod(ModuleDefinition module, string name)
    {
        var method = new MethodDefinition(
            name, MethodAttributes.Public | MethodAttributes.Static, module.TypeSystem.Void);
        module.Types[0].Methods.Add(method);
        return method;
    }
}
