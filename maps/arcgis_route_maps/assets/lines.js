// A line with chevrons that show its direction while its `arrows` option is on, drawn `offset` pixels to its right.
const ArrowLine = L.Polyline.extend({
  _projectLatlngs(latlngs, rings, bounds) {
    const offset = this.options.offset;
    if (!offset) return L.Polyline.prototype._projectLatlngs.call(this, latlngs, rings, bounds);
    const exact = latlngs.map((at) => this._map.project(at).subtract(this._map.getPixelOrigin()));
    const points = L.LineUtil.simplify(exact, 1.5);
    const normals = points.slice(1).map((to, i) => {
      const length = to.distanceTo(points[i]) || 1;
      return L.point((points[i].y - to.y) / length, (to.x - points[i].x) / length);
    });
    rings.push(points.map((point, i) => {
      const before = normals[i - 1] || normals[i] || L.point(0, 0), after = normals[i] || before;
      const mitre = offset / Math.max(1 + before.x * after.x + before.y * after.y, 0.7);
      const moved = point.add(before.add(after).multiplyBy(mitre));
      bounds.extend(moved);
      return moved;
    }));
  },

  _updatePath() {
    L.Polyline.prototype._updatePath.call(this);
    if (!this.options.arrows || !this._renderer._drawing) return;
    const context = this._renderer._ctx, { weight, arrows } = this.options;
    const isInlaid = typeof arrows === "string", size = isInlaid ? weight * 0.36 : 2.5 + weight * 0.6;
    context.beginPath();
    for (const part of this._parts) {
      let ahead = 20;
      for (let i = 1; i < part.length; i++) {
        const from = part[i - 1], length = from.distanceTo(part[i]);
        const dx = (part[i].x - from.x) / length, dy = (part[i].y - from.y) / length;
        for (; ahead < length; ahead += isInlaid ? 44 : 80) {
          const x = from.x + dx * ahead, y = from.y + dy * ahead;
          context.moveTo(x - size * (dx + dy), y - size * (dy - dx));
          context.lineTo(x, y);
          context.lineTo(x - size * (dx - dy), y - size * (dy + dx));
        }
        ahead -= length;
      }
    }
    context.setLineDash([]);
    context.lineWidth = isInlaid ? weight / 4.5 : Math.min(2, weight);
    if (isInlaid) context.strokeStyle = arrows;
    context.stroke();
  },
});
