// A blade is too small to need light of its own at each pixel.

in vec4 shaded;
out vec4 pixel;

void main() {
  pixel = shaded;
}
