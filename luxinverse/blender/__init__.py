"""Everything that touches Blender. No other package imports bpy, gpu, bmesh or mathutils."""
