// The camera. The struct is declared in app/uniforms.py.
// uses: View

@group(0) @binding(0) var<uniform> view: View;
