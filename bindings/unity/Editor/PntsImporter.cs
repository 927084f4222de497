using System;
using System.IO;
using UnityEditor;
using UnityEditor.AssetImporters;
using UnityEngine;

namespace Pnts
{
    /// <summary>Imports a <c>.pnts</c> file as a prefab that draws its points.</summary>
    [ScriptedImporter(1, "pnts")]
    internal sealed class PntsImporter : ScriptedImporter
    {
        const string ShaderGuid = "b784408fb0424f74a9e0bae95da7d5f0";

        [Tooltip("Earth-centred points are turned to stand upright. Local ones have z up already.")]
        public Coordinates coordinates = Coordinates.Detect;

        [Tooltip("Puts the anchor at the origin, not the tile's own centre, so that tiles with one anchor line up.")]
        public bool useAnchor = false;

        [Tooltip("A point in the tile's coordinates.")]
        public Double3 anchor = default(Double3);

        public override void OnImportAsset(AssetImportContext context)
        {
            try
            {
                using (var tile = Tile.OpenFile(FileUtil.GetPhysicalPath(context.assetPath), new TileOptions { SkipBatchTable = true }))
                    Import(context, tile);
            }
            catch (Exception error) when (error is PntsException || error is DllNotFoundException || error is NotSupportedException)
            {
                context.LogImportError(ImportMessage.About(context.assetPath, error.Message));
            }
        }

        void Import(AssetImportContext context, Tile tile)
        {
            foreach (var warning in tile.GetWarnings())
                context.LogImportWarning(ImportMessage.About(context.assetPath, warning.Message));

            var frame = MeshPlan.FrameAt(useAnchor ? anchor : MeshPlan.Center(tile), coordinates);
            var offset = default(Double3);
            var mesh = PointMesh.Create(tile, useAnchor ? frame.RelativeTransform(tile, out offset) : frame.Transform());
            mesh.name = Path.GetFileNameWithoutExtension(context.assetPath);

            var root = new GameObject(mesh.name);
            root.transform.localPosition = PointMesh.Narrow(offset);
            root.AddComponent<MeshFilter>().sharedMesh = mesh;
            var renderer = root.AddComponent<MeshRenderer>();
            context.AddObjectToAsset("root", root);
            context.AddObjectToAsset("mesh", mesh);
            context.SetMainObject(root);

            // If the shader is not imported yet, the dependency brings Unity back here when it is.
            string shaderPath = AssetDatabase.GUIDToAssetPath(ShaderGuid);
            context.DependsOnArtifact(shaderPath);
            var shader = AssetDatabase.LoadAssetAtPath<Shader>(shaderPath);
            if (shader == null) return;
            renderer.sharedMaterial = new Material(shader) { name = "Points" };
            context.AddObjectToAsset("material", renderer.sharedMaterial);
        }
    }
}
