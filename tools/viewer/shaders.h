#pragma once

constexpr const char *point_vertex_shader = R"(#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 stored_color;
layout(location = 2) in float value;
layout(location = 3) in float style_size;  // Negative if there is none.

uniform mat3 rotation;     // To right, up and forward.
uniform vec3 from_eye;     // To the cloud's offset.
uniform vec4 projection;   // The scales of x and y; the scale and bias of depth.
uniform bool orthographic;
uniform float depth_unit;  // Without perspective, the depth that counts as twice as far.
uniform float spacing;     // In pixels at a depth of 1.
uniform vec3 size;         // In spacings; the least in pixels; the most.
uniform float style_pixel; // What a size of 1 in a style comes to.
uniform bool has_alpha;
uniform bool blending;     // This pass draws the translucent points, and not the opaque ones.
uniform int palette;
uniform vec2 ramp_range;   // Where the ramp starts, and 1 / its length.
flat out vec4 color;
flat out float width;
flat out float opacity;

vec3 ramp(float x) {
  const vec3 stops[6] = vec3[](vec3(.24, .20, .55), vec3(.16, .47, .72), vec3(.20, .70, .58),
                               vec3(.66, .84, .33), vec3(.99, .80, .27), vec3(.93, .38, .22));
  float at = 5 * clamp((x - ramp_range.x) * ramp_range.y, 0, .9999);
  return mix(stops[int(at)], stops[int(at) + 1], fract(at));
}

// The usual colours of the classes of LAS, and for other numbers hues that lie far apart.
vec3 class_color(float x) {
  const vec3 las[12] = vec3[](vec3(.6), vec3(.75), vec3(.70, .55, .38), vec3(.62, .85, .42),
                              vec3(.38, .74, .32), vec3(.18, .58, .28), vec3(.95, .42, .28),
                              vec3(.9, .2, .8), vec3(.9, .85, .3), vec3(.25, .52, .9),
                              vec3(.55, .4, .6), vec3(.45));
  return x >= 0 && x < 12 ? las[int(x)] : .6 + .35 * cos(6.2832 * (x * .618 + vec3(0, .33, .67)));
}

void main() {
  vec3 view = rotation * (position + from_eye);
  float w = orthographic ? 1 : view.z;
  gl_Position = vec4(view.xy * projection.xy, view.z * projection.z + projection.w, w);
  float apart = spacing / w;
  width = style_size < 0 ? clamp(size.x * apart, size.y, size.z)
                         : min(style_size, 128) * style_pixel;
  gl_PointSize = max(width, 1);

  float alpha = has_alpha ? stored_color.a : 1;
  if (alpha == 0 || width == 0 || blending != (alpha < 1)) gl_Position = vec4(2, 2, 2, 1);
  // Points overlap, so each is made fainter, for the surface to have the alpha that was asked for.
  float layers = apart > 0 ? clamp(.785 * width * width / (apart * apart), 1, 8) : 1;
  opacity = 1 - pow(1 - alpha, 1 / layers);

  if (palette == 0) color.rgb = stored_color.rgb;
  else if (palette == 1) color.rgb = ramp(position.z);
  else if (palette == 4 || isnan(value)) color.rgb = vec3(.5);
  else color.rgb = palette == 2 ? ramp(value) : class_color(value);
  color.a = orthographic ? view.z / depth_unit : log2(view.z);
})";

constexpr const char *point_fragment_shader = R"(#version 330 core
uniform sampler2D opaque_points;
uniform bool blending;
flat in vec4 color;
flat in float width;
flat in float opacity;
out vec4 result;

void main() {
  // Rounding could leave nothing of a point that has one pixel.
  if (width > 1 && distance(gl_PointCoord, vec2(.5)) > .53) discard;
  if (blending && color.a > texelFetch(opaque_points, ivec2(gl_FragCoord.xy), 0).a) discard;
  result = blending ? vec4(color.rgb, opacity) : color;
})";

constexpr const char *screen_vertex_shader = R"(#version 330 core
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); })";

// Eye-dome lighting darkens a pixel by how far it lies behind its neighbours.
constexpr const char *eye_dome_shader = R"(#version 330 core
uniform sampler2D points;
uniform float strength;
uniform float reach;  // In pixels.
out vec4 result;

void main() {
  vec2 size = vec2(textureSize(points, 0));
  vec4 here = texture(points, gl_FragCoord.xy / size);
  if (here.a > 1e29) {
    result = vec4(mix(vec3(.06, .07, .09), vec3(.15, .18, .23), gl_FragCoord.y / size.y), 1);
    return;
  }
  float behind = 0;
  for (int i = 0; i < 8; i++) {
    vec2 neighbour = gl_FragCoord.xy + reach * vec2(cos(i * .7854), sin(i * .7854));
    behind += clamp(here.a - texture(points, neighbour / size).a, 0, .04);
  }
  result = vec4(here.rgb * exp(-strength * behind / 8), 1);
})";
